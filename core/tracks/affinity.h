// What the affinity network says of nodes: whether they are of one object.
#pragma once

#include <optional>

#include "appearance/key_frame_chains.h"
#include "tracks/shape.h"

namespace govos {

/// Tokens. On fewer, the network cannot tell a part from its neighbours.
inline constexpr float kLeastTokens = 1.5F;

/// The tokens under some of a part's nodes.
class TokenSample {
 public:
  TokenSample() = default;
  /// Of the members that have come from the track `former`, or of all for 0. `keys` is null without
  /// the networks.
  TokenSample(const KeyFrameChains* keys, std::span<const Member> members, int former = 0);

  /// The probability that a token shows the same object. Nothing if no view has shown both, or if
  /// the part was too small in it.
  [[nodiscard]] std::optional<float> sameAs(Token token) const;
  /// The same for another part.
  [[nodiscard]] std::optional<float> sameAs(const TokenSample& other) const;

 private:
  static constexpr int kMost = 16;

  std::array<Token, kMost> tokens_{};
  int count_ = 0;
};

}  // namespace govos
