#pragma once

#include <opencv2/core.hpp>

#include "findings.h"
#include "govos/meta.h"
#include "video.h"

namespace govos {

/// What govos has found in a sample, read back from its metas. It must not outlive the sample.
class Found {
 public:
  /// Throws Error if it has no mask.
  explicit Found(GstSample* sample);

  [[nodiscard]] GstSample* sample() const { return sample_; }
  [[nodiscard]] GstClockTime time() const { return time_; }
  /// The union of the objects.
  [[nodiscard]] const Object& whole() const { return whole_; }
  [[nodiscard]] const std::vector<FoundObject>& objects() const { return objects_; }
  [[nodiscard]] const GstStructure* fields() const { return fields_; }

  /// Views, which are not to be written. The labels are empty without identities.
  [[nodiscard]] cv::Mat mask() const { return viewOf(*mask_); }
  [[nodiscard]] cv::Mat labels() const { return labels_ ? viewOf(*labels_) : cv::Mat(); }

  static cv::Mat viewOf(const MappedFrame& grey);

 private:
  GstSample* sample_;
  GstClockTime time_;
  const GstStructure* fields_;
  Object whole_;
  std::vector<FoundObject> objects_;
  std::optional<MappedFrame> mask_;
  std::optional<MappedFrame> labels_;
};

inline cv::Rect toCv(Rect rect) {
  return {rect.x, rect.y, rect.width, rect.height};
}

}  // namespace govos
