#pragma once

#include <gst/check/gstharness.h>

#include <condition_variable>
#include <functional>
#include <mutex>

#include "clip.h"
#include "launch_line.h"

namespace govos::test {

inline constexpr const char* kDefault = "govosflow ! govos";

/// A GstHarness around a launch line, which records all that comes out in its order.
class Rig {
 public:
  struct Output {
    BufferRef buffer;  ///< One of these two.
    EventRef event;
    CapsRef caps;  ///< In force at the time.
  };

  explicit Rig(const std::string& launch);
  ~Rig();
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;

  [[nodiscard]] GstHarness* harness() const { return harness_; }
  [[nodiscard]] ObjectRef<GstElement> element(const char* name) const;

  /// The first call also starts the stream.
  void setCaps(CapsRef caps);
  [[nodiscard]] GstCaps* caps() const { return caps_.get(); }
  bool send(GstEvent* event);
  void startSegment();
  void flush();
  GstFlowReturn push(BufferRef buffer);
  /// As the next frame. Without caps so far, it sets I420 at the picture's size.
  GstFlowReturn push(const cv::Mat& picture);
  /// Sends EOS and waits for it. Returns frames().
  std::vector<GstBuffer*> finish();

  [[nodiscard]] const std::vector<Output>& outputs() const { return outputs_; }
  [[nodiscard]] std::vector<GstBuffer*> frames() const;
  [[nodiscard]] GstCaps* outputCaps() const { return outputCaps_.get(); }

  /// The messages of one type so far.
  std::vector<GstMessage*> messages(GstMessageType type);
  /// The texts of the errors or the warnings, one a line.
  std::string complaints(GstMessageType type = GST_MESSAGE_ERROR);

 private:
  GstHarness* harness_;
  ObjectRef<GstBus> bus_{gst_bus_new()};
  std::vector<MessageRef> messages_;
  CapsRef caps_;
  int next_ = 0;

  std::mutex mutex_;  // For a queue's thread.
  std::condition_variable changed_;
  std::vector<Output> outputs_;
  CapsRef outputCaps_;
  int ends_ = 0;
};

using Masks = std::vector<cv::Mat>;

/// Runs pictures through a launch line, and returns the masks of its output.
Masks segment(const std::string& launch, int count, const std::function<cv::Mat(int)>& picture,
              CapsRef caps = nullptr);
Masks segment(const std::string& launch, int count, const Scene& scene, CapsRef caps = nullptr);

/// The mean J of masks first..last.
double meanJ(const Masks& masks, const std::function<cv::Mat(int)>& truth, int first = 0,
             int last = -1);
double meanJ(const Masks& masks, const Scene& scene, int first = 0, int last = -1);
double meanJ(const Masks& masks, const Masks& others);

/// A whole pipeline, with what tests ask of one.
class Launch : public LaunchLine {
 public:
  using LaunchLine::LaunchLine;
  /// Calls `visit` for each buffer that reaches the element `name`.
  void watch(const char* name, std::function<void(GstBuffer*)> visit) const;
  /// Sets the state and waits for it. False if that fails.
  bool reach(GstState state);
};

}  // namespace govos::test
