#pragma once

#include <optional>

#include "govos/engine.h"
#include "refs.h"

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
  };

  void announce(const Moment& moment, const Object& object);
  /// Says what has been held back, since no more frames will come.
  void finish();

 private:
  void post(StructureRef fields) const;

  GstElement* element_;
  bool present_ = false;
  std::optional<Moment> emptySince_;  // While an object is taken to be present all the same.
  int emptyFrames_ = 0;
};

}  // namespace govos
