#pragma once

#include "appearance/key_frame_chains.h"

namespace govos {

/// Sets `affinity` to the probability that each node is of one object with a good part of `object`.
/// It is 1 where the key frame has not shown the node.
void findAffinity(const KeyFrame& key, const Plane& object, Plane& affinity);

/// The trunk's tokens of a chosen object and of what was around it, kept to know it again.
class TokenMemory {
 public:
  static constexpr float kUnknown = 0.5F;  ///< See label().

  void forget() { views_.clear(); }
  [[nodiscard]] bool empty() const { return views_.empty(); }

  /// `object` is of the frame from which the key frame is seen. The first view is kept for good,
  /// and so is the latest.
  void learn(const KeyFrame& key, const Plane& object);

  /// For each node: the cosine of its token to the most similar of the object's, or 0 if one from
  /// around the object is more similar, or the key frame doesn't show it.
  void compare(const KeyFrame& key, Plane& similarity) const;
  /// For each node: how far the tokens that are like its own were the object's in the first view.
  /// That is kUnknown if none is like it, or the key frame doesn't show it. The memory must not be
  /// empty.
  void label(const KeyFrame& key, Plane& labels) const;

 private:
  /// Unit vectors.
  struct Remembered {
    FeatureGrid tokens;
    std::vector<float> covered;  ///< By the object, of each token's cell.
    float half = 0;              ///< Of the most that any is.
  };

  std::vector<Remembered> views_;
};

}  // namespace govos
