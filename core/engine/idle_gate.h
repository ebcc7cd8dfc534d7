#pragma once

#include "base/seconds.h"
#include "govos/frame.h"

namespace govos {

/// Keeps the frames of a fixed camera's empty scene out of the graph while their flow is nil.
/// One a second still goes in, so that the background model follows the light.
class IdleGate {
 public:
  /// Whether the newest tracked frame shows a known scene, and has no track.
  void setVacant(bool vacant) { vacant_ = vacant; }

  enum Verdict {
    Admit,
    Pass,  ///< It gets the empty mask of the frame before.
    Rest,  ///< It is admitted only for the light, and needs no networks.
    Wake,  ///< It is admitted after some that have passed, and its flow spans only the last step.
  };
  /// `waited` is the time since a frame was admitted.
  Verdict judge(const Frame& frame, Seconds waited);

 private:
  bool vacant_ = false;
  bool idle_ = false;
};

}  // namespace govos
