#include "output/prior_edges.h"

namespace govos {

void PriorEdges::apply(std::span<const Picture> priors, std::span<const Plane> shrunk,
                       const PriorWeights& weights, const Plane& labels, const MaskView& mask,
                       ThreadPool& pool) {
  constexpr float kDetail = 0.5F;   // The share of a shaky prior's pixels where the labels agree...
  constexpr float kDissent = 0.5F;  // ...falling to none where they differ by this much.
  const Size grid = labels.size();
  float total = 0;
  for (std::size_t k = 0; k < std::min(priors.size(), weights.size()); ++k) {
    const float steadiness = weights[k].steadiness;
    const float say = weights[k].soundness * weightOf(steadiness);
    if (priors[k].region.empty() || say == 0) continue;
    total += say;
    const float most = weights[k].soundness * say / total;

    share_.generate(grid, [&](int i) { return shrunk[k][i] - labels[i]; });
    filters_.blur(share_, 2, share_);
    share_.generate(grid, [&](int i) {
      const float agreement = 1 - ramp(std::abs(share_[i]), 0, kDissent);
      return most * mix(kDetail * agreement, 1, steadiness);
    });
    fullShare_.resize(mask.size);
    enlarger_.run(componentOf(share_), {0, 0, grid.width, grid.height}, fullShare_, pool);
    reader_.readBrightness(priors[k], mask.size, fullPrior_, pool);
    pool.runBands(mask.size.height, [&](int first, int last) {
      for (int y = first; y < last; ++y) {
        std::uint8_t* row = mask.data + y * mask.stride;
        const float* prior = fullPrior_.row(y);
        const float* share = fullShare_.row(y);
        for (int x = 0, width = mask.size.width; x < width; ++x) {
          row[x] = static_cast<std::uint8_t>(mix(row[x], 255 * prior[x], share[x]) + 0.49F);
        }
      }
    });
  }
}

}  // namespace govos
