#pragma once

#include "tracks/confirmer.h"
#include "tracks/frame_record.h"
#include "tracks/track_list.h"

namespace govos {

/// Gives each frame its tracks, each with its class, and confirmed or not. Frames come in their
/// order.
class TrackingStage {
 public:
  /// It is null without the networks.
  void use(std::shared_ptr<const Network> confirmer) { confirmer_.use(std::move(confirmer)); }

  /// For a frame that has its seed, and is about to come into the graph.
  void follow(const Observation& frame, const StageResults& stages, float sensitivity,
              FrameRecord& record);
  /// For one that has its final labels, and no tracks yet. All of them count as confirmed.
  void followFinal(float threshold, FrameRecord& record);
  /// Ends all tracks but chosen ones.
  void reset() {
    if (!chosen_) tracks_.restart(nullptr);
  }

  /// 1 where the last frame's tracks show its seed to be wrong: on the neighbours of a choice, or
  /// on the empty scene around a visitor.
  [[nodiscard]] const Plane& mistakes(const Background& background);
  /// Those of the last frame that the networks should go on seeing.
  [[nodiscard]] std::vector<Target> targets();
  [[nodiscard]] const TrackList& tracks() const { return tracks_; }

 private:
  void associate(const Plane& labels, const Plane* chosen, float threshold,
                 const AppearanceStage* appearance, const FrameRecord& record);
  [[nodiscard]] std::span<const Member> membersOf(const Track* track);
  void note(bool judged, FrameRecord& record) const;

  TrackList tracks_;
  TrackMeter meter_;
  Confirmer confirmer_;
  bool chosen_ = false;
  Plane proposed_;
  Plane all_;
  Filters filters_;
  std::vector<Track*> seen_;
};

}  // namespace govos
