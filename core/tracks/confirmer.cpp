#include "tracks/confirmer.h"

namespace govos {
namespace {

constexpr int kMeasurements = std::tuple_size_v<Measurements::Numbers>;
constexpr int kMemory = std::tuple_size_v<decltype(Belief::memory)>;

/// The seeds have been verified already, so what is left to ask is whether it gets anywhere.
void judgeByMotion(const Measurements& seen, Belief& belief) {
  constexpr Seconds kWayMemory = 1;
  float* way = belief.memory.data();
  const Point now = Point{way[0], way[1]} * keptOver(seen.interval, kWayMemory) + seen.residual;
  way[0] = flushed(now.x);
  way[1] = flushed(now.y);
  way[2] = greater(way[2], now.length());
  belief.odds = 2 * std::log(way[2] + 1);
}

}  // namespace

void Confirmer::use(std::shared_ptr<const Network> network) {
  const auto takes = [&](std::size_t input, int length) {
    const Dimensions& dimensions = network->inputs()[input].dimensions;
    return dimensions.size() == 2 && dimensions[1] == length;
  };
  if (network && !(network->inputs().size() == 2 && takes(0, kMeasurements) && takes(1, kMemory)))
    throw Error("The network confirmer.onnx is of another release.");
  network_ = std::move(network);
}

void Confirmer::askNetwork(std::span<Track* const> tracks) {
  measurements_.dimensions = {std::ssize(tracks), kMeasurements};
  memory_.dimensions = {std::ssize(tracks), kMemory};
  measurements_.values.clear();
  memory_.values.clear();
  for (const Track* track : tracks) {
    std::ranges::copy(track->measured.numbers(), std::back_inserter(measurements_.values));
    std::ranges::copy(track->belief.memory, std::back_inserter(memory_.values));
  }
  network_->run(std::array<const Tensor*, 2>{&measurements_, &memory_},
                std::array{&odds_, &remembered_});
  for (std::size_t k = 0; k < tracks.size(); ++k) {
    Belief& belief = tracks[k]->belief;
    belief.odds = odds_.values[k];
    for (int n = 0; n < kMemory; ++n)
      belief.memory[n] = flushed(remembered_.values[k * kMemory + n]);
  }
}

void Confirmer::judge(std::span<Track* const> tracks, float sensitivity) {
  constexpr float kSlope = 2;       // Log-odds of the threshold for each of the sensitivity.
  constexpr float kLeast = 0.05F;   // Even a sensitivity of 0 confirms what is beyond doubt.
  constexpr float kHysteresis = 2;  // Log-odds.
  constexpr float kSure = 3;        // The same, above the threshold.
  if (network_ && !tracks.empty()) askNetwork(tracks);
  const float threshold =
      sensitivity < 1 ? kSlope * std::log((1 - sensitivity + kLeast) / (sensitivity + kLeast))
                      : -INFINITY;
  for (Track* track : tracks) {
    Belief& belief = track->belief;
    if (!network_) judgeByMotion(track->measured, belief);
    const bool vouched = track->measured.prior > 0.25F;  // A prior is the user's word.
    belief.sure = vouched || belief.odds >= threshold + kSure;
    // What is measured of a track that touches another is no reason to drop it.
    if (belief.confirmed && track->crowded) continue;
    belief.confirmed = vouched || belief.odds >= threshold - (belief.confirmed ? kHysteresis : 0);
  }
}

}  // namespace govos
