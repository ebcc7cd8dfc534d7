// Generated scenes through the core library, with no GStreamer between.
#pragma once

#include <vector>

#include "demo/scene.h"
#include "govos/engine.h"
#include "govos/flow.h"

namespace govos::test {

inline Picture viewOf(const cv::Mat& rgb) {
  Picture picture{.model = ColourModel::Rgb, .region = {0, 0, rgb.cols, rgb.rows}};
  for (int c = 0; c < 3; ++c)
    picture.components[c] = {rgb.data + c, static_cast<std::ptrdiff_t>(rgb.step), 3};
  return picture;
}

inline MaskView maskViewOf(cv::Mat& mask) {
  return {mask.data, static_cast<std::ptrdiff_t>(mask.step), {mask.cols, mask.rows}};
}

/// A scene's frames with their flow, made once and fed to any number of engines.
class Footage {
 public:
  Footage(const Scene& scene, int count, bool withPrior = false, int threads = 0)
      : pictures_(count), masks_(count), priors_(count), fields_(count), frames_(count) {
    FlowEstimator estimator(Preset::Balanced, threads);
    for (int i = 0; i < count; ++i) {
      pictures_[i] = scene.picture(i);
      Frame& frame = frames_[i];
      frame.picture = viewOf(pictures_[i]);
      if (withPrior) {
        masks_[i] = scene.mask(i + i % 2);  // A prior that jitters, so that the graph has a say.
        priors_[i] = {.components = {{{masks_[i].data, masks_[i].cols}}},
                      .region = frame.picture.region};
        frame.priors = {&priors_[i], 1};
      }
      if (!estimator.push(frame.picture)) continue;
      const Size size = estimator.fieldSize();
      fields_[i].resize(4 * static_cast<std::size_t>(size.area()));
      float* backward = fields_[i].data() + 2 * size.area();
      estimator.estimate(fields_[i].data(), backward);
      frame.forward = {fields_[i].data(), size};
      frame.backward = {backward, size};
    }
  }

  const Frame& operator[](int index) const { return frames_[index]; }

  /// Returns the soft masks.
  std::vector<cv::Mat> through(Engine& engine) const {
    std::vector<cv::Mat> masks;
    for (const Frame& frame : frames_) engine.push(frame);
    engine.drain();
    for (const Frame& frame : frames_) {
      engine.pull(frame, maskViewOf(masks.emplace_back(pictures_[0].size(), CV_8U)));
    }
    return masks;
  }

 private:
  std::vector<cv::Mat> pictures_;
  std::vector<cv::Mat> masks_;
  std::vector<Picture> priors_;
  std::vector<std::vector<float>> fields_;
  std::vector<Frame> frames_;
};

}  // namespace govos::test
