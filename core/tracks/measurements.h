#pragma once

#include <span>

#include "evidence/evidence.h"
#include "motion/epipolar.h"
#include "tracks/shape.h"

namespace govos {

/// What one frame shows of one track. It is the confirmer's input, in the order that
/// models/confirmer.py names. Lengths are in nodes of the usual grid.
struct Measurements {
  Seconds interval = 0;
  float area = 0;
  Point centre;
  float fill = 0;      ///< The share of its ellipse that it covers.
  float atBorder = 0;  ///< The share of its box's sides that lie on the picture's.
  float carried = 0;   ///< The share of its nodes whose chains come from it.

  // Means over its nodes.
  float moved = 0;      ///< The seed without the networks.
  float verified = 0;   ///< See MotionVerifier.
  float explained = 0;  ///< The flow explains the pixels better than the camera does.
  float chained = 0;    ///< A chain comes from the frame before.
  float blank = 0;
  float caption = 0;
  float known = 0;  ///< The background model has seen them empty.
  float differs = 0;
  float outlined = 0;  ///< By the head.
  float prior = 0;
  std::array<float, kLooks> looks{};  ///< All 0 where the trunk has not seen them.
  float tokens = 0;                   ///< Of the trunk. This is their sum.
  float contrast = 0;                 ///< Levels.
  float error = 0;                    ///< Levels by which the flow misses the pixels.
  Point residual;                     ///< The flow less the camera's, since the frame before.
  float speed = 0;                    ///< The length of that...
  float offEpipolar = 0;              ///< ...and the part of it that no parallax explains.

  // Of the background around it.
  float movedAround = 0;
  float differsAround = 0;
  float speedAround = 0;
  float leastSlip = 0;  ///< Its way against the side of that which goes most as it does...
  float mostSlip = 0;   ///< ...and least.

  // Of the frame. The last two are the median and the ninth decile of the background.
  float fixedCamera = 0;
  float cameraSpeed = 0;
  float deformation = 0;
  std::array<float, 2> sceneResidual{};
  std::array<float, 2> sceneOffEpipolar{};

  // What tells a cast shadow from a thing.
  float opaque = 0;    ///< The mean of Background::opaque.
  float flatness = 0;  ///< Its width against its height, as a logarithm.

  Point flow;  ///< Its mean, with the camera's part.

  float slow = 0;      ///< The mean of the seed of slow motion.
  float escorted = 0;  ///< See escortOf().

  using Numbers = std::array<float, kLooks + 42>;
  [[nodiscard]] Numbers numbers() const;
};

/// 0..1: how closely a track keeps step with a thing nearby that is no smaller, as its shadow does.
float escortOf(const Measurements& track, const Measurements& thing);

/// Calls visit(member, weight) for a sample of the members, whose weights sum to 1.
template <typename Visit>
void forSampleOf(std::span<const Member> members, const Visit& visit) {
  constexpr std::size_t kSamples = 128;
  const std::size_t stride = members.size() / kSamples + 1;
  const std::size_t count = (members.size() + stride - 1) / stride;
  for (std::size_t k = 0; k < members.size(); k += stride)
    visit(members[k], 1 / static_cast<float>(count));
}

/// Adds the looks and the tokens, from looksAt(x, y).
template <typename Source>
void measureLooks(std::span<const Member> members, const Source& source, Measurements& result) {
  forSampleOf(members, [&](const Member& member, float weight) {
    const Looks looks =
        source.looksAt(static_cast<int>(member.place.x), static_cast<int>(member.place.y));
    for (int k = 0; k < kLooks; ++k) result.looks[k] += weight * looks.shares[k];
    result.tokens += weight * looks.tokens * static_cast<float>(members.size());
  });
}

/// Measures the tracks of the graph's newest frame.
class TrackMeter {
 public:
  struct Frame {
    const Observation& observation;
    const StageResults& stages;
    const PlaneOf<int>& owners;  ///< Each node's track, or 0.
  };

  /// Measures what all of a frame's tracks share.
  void begin(const Frame& frame);
  /// `members` are one track's, and are not empty.
  [[nodiscard]] Measurements measure(const Frame& frame, std::span<const Member> members) const;

 private:
  void measureInside(const Frame& frame, std::span<const Member> members,
                     Measurements& result) const;

  Measurements shared_;
  EpipolarModel epipolar_;
  std::vector<EpipolarModel::Sample> background_;
  std::vector<float> ways_;
};

}  // namespace govos
