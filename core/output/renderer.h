#pragma once

#include "base/effort.h"
#include "govos/frame.h"
#include "output/fine_edges.h"
#include "output/finish.h"
#include "output/instance_painter.h"
#include "output/matte.h"
#include "output/prior_edges.h"
#include "tracks/frame_record.h"

namespace govos {

/// Draws the tracks of a frame that are shown.
class Renderer {
 public:
  struct Canvas {
    const Frame& frame;
    const MaskView& mask;
    const MaskView& labels;  ///< It may have no data.
    const MaskStyle& style;
    Report::State* report;  ///< Gets an instance for each object. Null without identities.
  };

  Renderer(Preset preset, ThreadPool& pool)
      : preset_(preset), pool_(pool), matte_(EdgeParameters::of(preset)) {}

  Object draw(const FrameRecord& record, Effort effort, const Canvas& canvas);

 private:
  Object drawObjects(const FrameRecord& record, Effort effort, const Canvas& canvas);

  Preset preset_;
  ThreadPool& pool_;
  InstancePainter painter_;
  Plane labels_;
  Matte matte_;
  FineEdges fineEdges_;
  PriorEdges priorEdges_;
  Finisher finisher_;
};

}  // namespace govos
