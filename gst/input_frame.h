#pragma once

#include <optional>

#include "govos/engine.h"
#include "govos/meta.h"
#include "video.h"

namespace govos {

/// A buffer that came to govos, with its flow and priors, mapped as the engine takes them.
class InputFrame {
 public:
  /// Throws Error if it has no flow meta, or one that doesn't fit its picture.
  InputFrame(const GstVideoInfo& info, GstBuffer* buffer);

  [[nodiscard]] const GovosFlow& flow() const { return flow_; }
  [[nodiscard]] Rect visible() const { return video_.picture().region; }
  [[nodiscard]] Rect described() const { return video_.described(); }

  /// Without flow, until link() is called.
  Frame& frame() { return frame_; }
  void link();

 private:
  void addPrior(GstBuffer* mask);

  GovosFlow flow_{};
  MappedFrame video_;
  std::array<std::optional<MappedFloats>, 2> fields_;
  std::array<std::optional<MappedFrame>, kMaxPriors> masks_;
  std::array<Picture, kMaxPriors> priors_;
  Frame frame_;
};

}  // namespace govos
