// Alpha at the outline, on a composite whose alpha is known.
#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "rig.h"

namespace govos::test {
namespace {

/// An orange body with a soft rim and thin spines, which moves over green.
class Composite {
 public:
  static inline const cv::Size kSize{960, 540};

  [[nodiscard]] cv::Mat alpha(int frame) const {
    cv::Mat result = cv::Mat::zeros(kSize, CV_8U);
    const cv::Point centre = centreAt(frame);
    cv::circle(result, centre, 120, 255, cv::FILLED, cv::LINE_AA);
    for (int k = 0; k < 24; ++k) {
      const cv::Point tip(cv::Point2d(std::cos(k * CV_PI / 12), std::sin(k * CV_PI / 12)) * 128);
      cv::line(result, centre, centre + tip, 255, 2, cv::LINE_AA);
    }
    cv::GaussianBlur(result, result, {}, 1.2);
    return result;
  }

  [[nodiscard]] cv::Mat object(int frame) const {
    cv::Mat result;
    cv::warpAffine(skin_, result, cv::Matx23d(1, 0, 9 * frame, 0, 1, 0), kSize, cv::INTER_NEAREST,
                   cv::BORDER_REFLECT);
    return result;
  }

  [[nodiscard]] cv::Mat picture(int frame) const {
    cv::Mat share;
    alpha(frame).convertTo(share, CV_32F, 1.0 / 255);
    cv::Mat result;
    cv::blendLinear(object(frame), ground_, share, 1 - share, result);
    return result;
  }

  static cv::Point centreAt(int frame) { return {400 + 9 * frame, 270}; }

 private:
  static cv::Mat mottled(const cv::Scalar& colour) {
    cv::Mat light(45, 80, CV_8UC3);
    cv::RNG(static_cast<int>(colour[0])).fill(light, cv::RNG::NORMAL, colour, cv::Scalar::all(9));
    cv::resize(light, light, kSize, 0, 0, cv::INTER_CUBIC);
    return light;
  }

  cv::Mat skin_ = mottled({215, 130, 70});
  cv::Mat ground_ = mottled({60, 140, 110});
};

/// In levels of 255, over the band around the outline.
struct Errors {
  double alpha;
  double flicker;
  double colour;
};

Errors errorsOf(const std::string& options) {
  const Composite composite;
  Rig rig("govosflow ! govos output=alpha " + options);
  rig.setCaps(capsFor(Composite::kSize, "RGBA"));
  for (int i = 0; i < 7; ++i) rig.push(composite.picture(i));
  const auto frames = rig.finish();
  const auto around = [](int frame) {
    return cv::Rect(Composite::centreAt(frame) - cv::Point(150, 150), cv::Size(300, 300));
  };
  const cv::Mat truth = composite.alpha(4)(around(4));
  const cv::Mat rim = (truth > 25) & (truth < 230);
  cv::Mat band;
  cv::dilate(rim, band, cv::Mat::ones(9, 9, CV_8U));
  const cv::Mat found = softMaskOf(frames[4])(around(4));
  cv::Mat colours;
  cv::cvtColor(toRgba(frames[4], rig.outputCaps())(around(4)), colours, cv::COLOR_RGBA2RGB);
  const auto meanError = [](const cv::Mat& a, const cv::Mat& b, const cv::Mat& where) {
    return cv::norm(a, b, cv::NORM_L1, where) / cv::countNonZero(where) / a.channels();
  };
  return {meanError(found, truth, band), meanError(found, softMaskOf(frames[5])(around(5)), band),
          meanError(colours, composite.object(4)(around(4)), rim & (found > 25))};
}

TEST(EdgeScenes, QualityGivesTrueSteadyAlphaWithoutTheBackgroundsColour) {
  const Errors usual = errorsOf("");
  const Errors fine = errorsOf("preset=quality");
  for (const auto& [name, errors] : {std::pair("balanced", usual), {"quality", fine}})
    RecordProperty(name, cv::format("alpha %.1f, flicker %.1f, colour %.1f", errors.alpha,
                                    errors.flicker, errors.colour));
  EXPECT_LT(fine.alpha, 0.6 * usual.alpha);
  EXPECT_LT(fine.flicker, 4);
  EXPECT_LT(fine.colour, 0.4 * usual.colour);
}

}  // namespace
}  // namespace govos::test
