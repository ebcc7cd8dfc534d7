#pragma once

#include <map>
#include <optional>

#include "findings.h"

namespace govos {

/// Posts govos's messages.
class Announcer {
 public:
  explicit Announcer(GstElement* element) : element_(element) {}

  /// A frame's times, and how long frames last.
  struct Moment {
    GstClockTime timestamp;
    GstClockTime running;
    GstClockTime length;

    [[nodiscard]] Moment next() const {
      const auto later = [this](GstClockTime time) {
        return GST_CLOCK_TIME_IS_VALID(time) ? time + length : time;
      };
      return {later(timestamp), later(running), length};
    }
  };

  void announce(const Moment& moment, const Findings& findings);
  void sayCrossings(const Moment& moment, const Findings& findings) const;
  /// Of the work on a whole shot, before its first frame leaves.
  void sayProgress(double share) const;
  /// Says what has been held back, since no more frames will come.
  void finish();
  /// The objects that are in view end.
  void dismiss();

 private:
  void post(const Moment& moment, StructureRef fields) const;
  void sayGone();

  GstElement* element_;
  bool present_ = false;
  std::optional<Moment> emptySince_;  // While an object is taken to be present all the same.
  int emptyFrames_ = 0;
  bool chosen_ = false;
  bool lost_ = false;
  Moment last_{};
  std::map<std::uint64_t, FoundObject> inView_;
};

}  // namespace govos
