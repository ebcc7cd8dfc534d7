#pragma once

#include "image/measures.h"
#include "tracks/confirmer.h"
#include "tracks/frame_record.h"
#include "tracks/track_list.h"

namespace govos {

/// From a frame's final labels to its tracks, each with its class, and confirmed or not.
class TrackingStage {
 public:
  struct Options {
    Measure minArea;
    float sensitivity = 0;
  };

  /// It is null without the networks.
  void use(std::shared_ptr<const Network> confirmer) { confirmer_.use(std::move(confirmer)); }

  /// Records come in their order. Their labels are stretched to 0..1, and lose their specks.
  void follow(FrameRecord& record, const Options& options, float threshold);
  /// Ends all tracks but chosen ones.
  void reset() {
    if (!chosen_) tracks_.restart(nullptr);
  }

  [[nodiscard]] const TrackList& tracks() const { return tracks_; }

 private:
  void dropSpecks(double leastNodes, float threshold, Plane& labels);

  TrackList tracks_;
  Confirmer confirmer_;
  bool chosen_ = false;
  std::vector<Track*> seen_;
  Plane work_;
  Filters filters_;
  Regions regions_;
  std::vector<int> sizes_;
};

/// Gives each track of these frames, which have been followed, one verdict and one class for all of
/// its life.
void judgeByLife(std::span<FrameRecord* const> records);

}  // namespace govos
