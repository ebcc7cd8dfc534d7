#pragma once

#include "base/effort.h"
#include "govos/frame.h"
#include "image/measures.h"
#include "image/placement.h"
#include "image/regions.h"
#include "output/fine_edges.h"
#include "output/finish.h"
#include "output/frame_record.h"
#include "output/instance_painter.h"
#include "output/matte.h"
#include "output/prior_edges.h"

namespace govos {

/// From a frame's final labels to its mask.
class Renderer {
 public:
  struct Options {
    Measure minArea;
    bool identities;
    int maxObjects;
    Preset preset;
  };

  Renderer(const Options& options, ThreadPool& pool, Report::State& report)
      : options_(options),
        pool_(pool),
        report_(report),
        matte_(EdgeParameters::of(options.preset)) {}

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] bool tracks() const { return options_.identities || options_.maxObjects > 0; }

  /// Records come in their order. One comes `again` for each repeat of its frame.
  Object draw(const FrameRecord& record, bool again, Effort effort, const Frame& frame,
              const MaskView& mask, const MaskStyle& style, const MaskView& labelPicture);
  /// Ends all objects but chosen ones.
  void reset() {
    if (!report_.chosen) tracker_.restart(nullptr);
  }

 private:
  void dropSpecks(const Placement& placement, float threshold);

  Options options_;
  ThreadPool& pool_;
  Report::State& report_;
  Tracker tracker_;
  InstancePainter painter_;
  Plane labels_;
  Plane work_;
  Filters filters_;
  Regions regions_;
  std::vector<int> sizes_;
  Matte matte_;
  FineEdges fineEdges_;
  PriorEdges priorEdges_;
  Finisher finisher_;
};

}  // namespace govos
