#pragma once

#include <deque>
#include <optional>

#include "announcer.h"
#include "base/effort.h"
#include "chooser.h"
#include "cuda_backend.h"
#include "frame_store.h"
#include "input_frame.h"
#include "lag_meter.h"
#include "networks/networks.h"
#include "outlet.h"

GST_DEBUG_CATEGORY_EXTERN(gst_govos_debug);

namespace govos {

/// govos's stream: one queue of the frames that wait for their masks and the events between them.
/// Only the holder of the sink pad's stream lock uses it. Its methods throw Error.
class Segmenter {
 public:
  Segmenter(GstElement* element, GstPad* source, Shared<Options>& options, LatenessTimer& lateness,
            LagMeter& lag);

  GstFlowReturn take(GstPad* sink, BufferRef buffer);
  /// For serialized events.
  bool take(EventRef event);
  /// Sends out all that waits.
  GstFlowReturn drain();
  /// Drops the waiting frames. A failure leaves nothing half done that would go out later.
  void discard();

  [[nodiscard]] const GstVideoInfo& info() const { return info_; }

 private:
  /// A frame, or an event.
  struct Held {
    FrameStore::Frame frame;
    bool reused = false;
    EventRef event;
  };

  bool setCaps(GstCaps* caps);
  void loadModels(const EngineOptions& options);
  /// Null for the CPU.
  std::unique_ptr<Backend> openDevice(const EngineOptions& options);
  [[nodiscard]] bool breaksChains(const EngineOptions& wanted) const;
  /// Has the engine go on with these options, or else starts another.
  void configure(const Options& options);
  void push(BufferRef buffer, const Options& options);
  /// Decides how the frame follows the one before.
  void join(InputFrame& input);
  /// The time since the frame before: by their timestamps, or else by the stated rate.
  GstClockTime intervalBefore(GstBuffer* buffer);
  /// Sends what is ready, but for the newest `kept` entries.
  GstFlowReturn sendReady(int kept = 0);
  GstFlowReturn send(Held held);
  Findings find(GstBuffer* buffer, bool reused, const MaskStyle& style);
  BufferRef copyUnconfirmed(Rect inner, Rect whole);
  void count(Findings& findings);
  void warnOnce(bool& warned, const char* text);
  [[nodiscard]] Announcer::Moment momentOf(GstBuffer* buffer) const;

  GstElement* element_;
  GstPad* source_;
  Shared<Options>& options_;
  LatenessTimer& lateness_;
  LagMeter& lag_;

  CapsRef caps_;
  GstVideoInfo info_{};
  GstSegment segment_{};
  Networks networks_;  // Keeps them loaded from one engine to the next.
  CudaDevices devices_;
  std::optional<Engine> engine_;
  EngineOptions engineOptions_;
  bool onDevice_ = false;
  Host host_ = hostOf(element_);
  FrameStore frames_{host_};
  std::deque<Held> queue_;
  BufferSource masks_;
  BufferSource smallMasks_;
  LineCounter counter_;
  Outlet outlet_;
  Chooser chooser_;
  guint64 earlierIds_ = 0;  // Those of earlier engines, which are not given again.
  guint64 lastId_ = 0;
  std::array<GstClockTime, 256> firstSeen_{};  // By label.
  Announcer announcer_{element_};
  Stats stats_;

  GstFlowReturn pending_ = GST_FLOW_OK;  // From a drain that an event caused.
  guint64 lastFrame_ = 0;                // Its number in the flow meta.
  Rect lastArea_;
  GstClockTime lastTime_ = GST_CLOCK_TIME_NONE;
  bool late_ = false;
  bool warned_ = false;
  bool warnedOfModels_ = false;
  bool warnedOfCrowd_ = false;
  bool warnedOfChoice_ = false;
};

}  // namespace govos
