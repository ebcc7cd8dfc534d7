#pragma once

#include "appearance/key_frame_chains.h"

namespace govos {

/// The trunk's tokens of a chosen object and of what was around it, kept to know it again.
class TokenMemory {
 public:
  void forget() { views_.clear(); }
  [[nodiscard]] bool empty() const { return views_.empty(); }

  /// `object` is of the frame from which the key frame is seen. The first view is kept for good,
  /// and so is the latest.
  void learn(const ChainedKeyFrame& key, const Plane& object);

  /// For each node: the cosine of its token to the most similar of the object's, or 0 if one from
  /// around the object is more similar, or the key frame doesn't show it.
  void compare(const ChainedKeyFrame& key, Plane& similarity) const;
  /// For each node: how much of the object the tokens that are like its own had, in the first view.
  /// The memory must not be empty.
  void label(const ChainedKeyFrame& key, Plane& labels) const;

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
