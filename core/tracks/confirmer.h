#pragma once

#include "inference/network.h"
#include "tracks/track.h"

namespace govos {

/// Says whether a track moves by itself: by our network, or without it by motion alone.
class Confirmer {
 public:
  /// It may be null. Throws Error if it does not take what a track has.
  void use(std::shared_ptr<const Network> network);

  /// Takes in what the newest frame has shown of these tracks. `sensitivity` is 0..1.
  void judge(std::span<Track* const> tracks, float sensitivity);

 private:
  void askNetwork(std::span<Track* const> tracks);

  std::shared_ptr<const Network> network_;
  Tensor measurements_;
  Tensor memory_;
  Tensor odds_;
  Tensor remembered_;
};

}  // namespace govos
