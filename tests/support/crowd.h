// A generated video of several objects that cross each other.
#pragma once

#include <opencv2/imgproc.hpp>
#include <vector>

#include "demo/scene.h"

namespace govos::test {

class Crowd {
 public:
  /// An ellipse that goes straight on. Later ones hide earlier ones.
  struct Walker {
    cv::Point2d start;
    cv::Point2d velocity;
    cv::Size2d size;
  };

  Crowd(cv::Size size, std::vector<Walker> walkers, double pan = 0, unsigned seed = 1)
      : scenery_({.size = size, .seed = 1, .subject = Subject::None, .pan = pan, .noise = 1}),
        walkers_(std::move(walkers)) {
    cv::RNG random(seed);
    const int hue = random.uniform(0, 180);
    for (std::size_t k = 0; k < walkers_.size(); ++k) {
      cv::Mat skin(16, 16, CV_8UC3);
      const auto own = static_cast<double>((hue + 67 * k) % 170);
      random.fill(skin, cv::RNG::UNIFORM, cv::Scalar(own, 150, 120), cv::Scalar(own + 8, 210, 255));
      cv::cvtColor(skin, skin, cv::COLOR_HSV2RGB);
      cv::resize(skin, skins_.emplace_back(), {}, 4, 4, cv::INTER_CUBIC);
    }
  }

  /// `count` walkers, who come from both sides in pairs that meet near the middle.
  static Crowd crossing(cv::Size size, int count, unsigned seed) {
    cv::RNG random(seed);
    const double unit = size.height;
    const int lanes = (count + 1) / 2;
    std::vector<Walker> walkers;
    for (int k = 0; k < count; ++k) {
      const int lane = k / 2;
      const double side = k % 2 == 0 ? -1 : 1;
      const double x = size.width / 2.0 + side * unit * random.uniform(0.3, 0.5);
      const double y = unit * ((lane + 1.0) / (lanes + 1) + random.uniform(-0.04, 0.04));
      const cv::Point2d velocity(-side * random.uniform(0.014, 0.022),
                                 random.uniform(-0.0015, 0.0015));
      const cv::Size2d extent(random.uniform(0.14, 0.24), random.uniform(0.35, 0.6) / (lanes + 1));
      walkers.push_back({{x, y}, velocity * unit, extent * unit});
    }
    return {size, walkers, seed % 2 * 0.004, seed};
  }

  [[nodiscard]] cv::Point2d centre(std::size_t walker, int frame) const {
    return walkers_[walker].start + walkers_[walker].velocity * frame;
  }

  /// Walker k has the label k + 1.
  [[nodiscard]] cv::Mat labels(int frame) const {
    cv::Mat result = cv::Mat::zeros(scenery_.size(), CV_8U);
    for (std::size_t k = 0; k < walkers_.size(); ++k)
      cv::ellipse(result, {centre(k, frame), walkers_[k].size, 0}, static_cast<double>(k + 1),
                  cv::FILLED);
    return result;
  }

  [[nodiscard]] cv::Mat picture(int frame) const {
    cv::Mat result = scenery_.picture(frame);
    const cv::Mat truth = labels(frame);
    for (std::size_t k = 0; k < walkers_.size(); ++k) {
      const cv::Mat own = truth == static_cast<double>(k + 1);
      const cv::Rect box = cv::boundingRect(own);
      if (box.empty()) continue;
      const cv::Point2d shift = centre(k, frame) - cv::Point2d(box.tl());
      cv::Mat skin;
      cv::warpAffine(skins_[k], skin, cv::Matx23d(1, 0, shift.x, 0, 1, shift.y), box.size(),
                     cv::INTER_LINEAR, cv::BORDER_REFLECT);
      skin.copyTo(result(box), own(box));
    }
    return result;
  }

 private:
  Scene scenery_;
  std::vector<Walker> walkers_;
  std::vector<cv::Mat> skins_;
};

}  // namespace govos::test
