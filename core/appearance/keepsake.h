#pragma once

#include "image/plane.h"
#include "inference/network.h"

namespace govos {

/// The trunk's features of a chosen object and of what was around it, kept to know it again.
class Keepsake {
 public:
  /// `cover` has the features' size, and is 1 on the object.
  void learn(const Tensor& features, const Plane& cover);
  void forget() { cover_.clear(); }
  [[nodiscard]] bool empty() const { return cover_.empty(); }

  /// For each cell, how far the kept cells that are most like it were the object, 0..1.
  void compare(const Tensor& features, Plane& alike);

 private:
  /// Unit vectors about `mean_`, cell after cell.
  void unitsOf(const Tensor& features, std::vector<float>& units) const;

  std::vector<float> mean_;
  std::vector<float> kept_;
  std::vector<float> cover_;
  std::vector<float> units_;
};

}  // namespace govos
