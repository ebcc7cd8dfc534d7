#include "demo/scene.h"

#include <cmath>
#include <opencv2/imgproc.hpp>

namespace govos {
namespace {

/// Mottled at several scales, mostly in brightness, as natural surfaces are.
cv::Mat texture(cv::Size size, const cv::Scalar& colour, cv::RNG& random) {
  cv::Mat sum(size, CV_32FC3, colour);
  const int side = std::min(size.width, size.height);
  for (const int blotches : {4, 10, 24, 56}) {
    const cv::Size coarse(std::max(blotches * size.width / side, 1),
                          std::max(blotches * size.height / side, 1));
    cv::Mat light(coarse, CV_32F);
    cv::Mat layer(coarse, CV_32FC3);
    random.fill(light, cv::RNG::NORMAL, 0, 14);
    random.fill(layer, cv::RNG::NORMAL, 0, 5);
    cv::cvtColor(light, light, cv::COLOR_GRAY2RGB);
    cv::resize(layer + light, layer, size, 0, 0, cv::INTER_CUBIC);
    sum += layer;
  }
  sum.convertTo(sum, CV_8UC3);
  return sum;
}

cv::Mat shifted(const cv::Mat& source, cv::Point2d by, int border) {
  cv::Mat result;
  cv::warpAffine(source, result, cv::Matx23d(1, 0, by.x, 0, 1, by.y), source.size(),
                 cv::INTER_LINEAR, border);
  return result;
}

}  // namespace

Scene::Scene(const SceneOptions& options)
    : options_(options), unit_(std::min(options.size.width, options.size.height)) {
  cv::RNG random(options.seed);
  const bool odd = options.seed % 2 == 1;
  scenery_ = texture(size(), odd ? cv::Scalar(95, 130, 110) : cv::Scalar(150, 140, 115), random);
  skin_ = texture(size(), odd ? cv::Scalar(205, 115, 70) : cv::Scalar(70, 90, 175), random);
  shape_ = cv::Mat::zeros(size(), CV_8U);
  const auto oval = [&](double x, double y, double width, double height, double angle) {
    const cv::Point2d centre(size().width / 2.0 + x * unit_, size().height / 2.0 + y * unit_);
    cv::ellipse(shape_,
                cv::RotatedRect(centre, cv::Size2d(width * unit_, height * unit_),
                                static_cast<float>(angle)),
                255, cv::FILLED);
  };
  if (options.subject == Subject::Sitter) {
    oval(0, -0.08, 0.46, 0.6, 0);
    oval(0, 0.55, 1.45, 0.8, 0);
  } else if (options.subject != Subject::None) {
    oval(0, 0.04, 0.5, 0.28, -15);
    oval(0.18, -0.12, 0.2, 0.22, 0);
  }
}

cv::Point2d Scene::cameraAt(int frame) const {
  cv::RNG random(7919 * (frame + 1));
  const cv::Point2d shake(random.gaussian(options_.shake), random.gaussian(options_.shake));
  return (cv::Point2d(-1, -0.2) * options_.pan * frame + shake) * unit_;
}

cv::Point2d Scene::subjectAt(int frame) const {
  if (options_.subject == Subject::Visitor) {
    const double stride = (size().width / 2.0 + 0.3 * unit_) / 20;
    return {stride * (std::min(frame - 35, 0) + std::max(frame - 95, 0)), 0};
  }
  if (options_.subject == Subject::Sitter) {
    const int moved = (frame + 20) / 40 * 10 - 10 + std::min((frame + 20) % 40, 10);
    return {0.04 * unit_ * (1 - std::cos(CV_PI * moved / 10)), 0};
  }
  const double phase = 0.07 * frame + 0.4 * (options_.seed - 1);
  return cv::Point2d(0.22 * std::sin(phase), 0.2 * std::cos(phase)) * unit_;
}

cv::Mat Scene::mask(int frame) const {
  return shifted(shape_, subjectAt(frame), cv::BORDER_CONSTANT) > 127;
}

cv::Mat Scene::picture(int frame) const {
  cv::Mat result = shifted(scenery_, cameraAt(frame), cv::BORDER_REFLECT_101);
  shifted(skin_, subjectAt(frame), cv::BORDER_REFLECT_101).copyTo(result, mask(frame));
  result *= (frame >= 10 ? options_.exposure : 1) * (1 + options_.flicker * std::sin(2.1 * frame));
  if (options_.noise > 0) {
    cv::Mat noise(size(), CV_16SC3);
    cv::RNG(104729 * (frame + 1)).fill(noise, cv::RNG::NORMAL, 0, options_.noise);
    cv::add(result, noise, result, cv::noArray(), CV_8UC3);
  }
  return result;
}

cv::Mat Scene::flow(int from, int to) const {
  const cv::Point2d camera = cameraAt(to) - cameraAt(from);
  const cv::Point2d subject = subjectAt(to) - subjectAt(from);
  cv::Mat result(size(), CV_32FC2, cv::Scalar(camera.x, camera.y));
  result.setTo(cv::Scalar(subject.x, subject.y), mask(from));
  return result;
}

}  // namespace govos
