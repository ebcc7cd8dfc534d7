#pragma once

#include <opencv2/core.hpp>

namespace govos {

enum class Subject {
  None,
  Roaming,  ///< A textured blob that never stops.
  Visitor,  ///< It comes in from frame 15, stands still from 35 to 95, and is gone by 120.
  Sitter,  ///< Head and shoulders on the bottom edge, that sway for 10 frames in every 40, from 20.
};

struct SceneOptions {
  cv::Size size{256, 144};
  unsigned seed = 1;
  Subject subject = Subject::Roaming;
  double pan = 0.008;   ///< The camera's travel in a frame, as a share of the short side.
  double shake = 0;     ///< Its random displacement, likewise.
  double noise = 0;     ///< The sensor's standard deviation, in levels of 255.
  double flicker = 0;   ///< The share by which the light swings from frame to frame.
  double exposure = 1;  ///< The gain from frame 10 on.
};

/// A generated video with exact ground truth.
class Scene {
 public:
  explicit Scene(const SceneOptions& options);

  [[nodiscard]] cv::Size size() const { return options_.size; }
  /// RGB.
  [[nodiscard]] cv::Mat picture(int frame) const;
  /// 0 or 255.
  [[nodiscard]] cv::Mat mask(int frame) const;
  /// Two floats for each pixel.
  [[nodiscard]] cv::Mat flow(int from, int to) const;

 private:
  [[nodiscard]] cv::Point2d cameraAt(int frame) const;
  /// From the middle of the picture.
  [[nodiscard]] cv::Point2d subjectAt(int frame) const;

  SceneOptions options_;
  double unit_;  // The short side.
  cv::Mat scenery_;
  cv::Mat skin_;
  cv::Mat shape_;
};

}  // namespace govos
