#include "output/fine_edges.h"

namespace govos {
namespace {

constexpr int kMargin = 2;  // Nodes by which the outline may be wrong.
// The two sides' squared distance, against their variance, from which colour counts, and in full.
constexpr float kLeastClarity = 8;
constexpr float kFullClarity = 40;
constexpr float kSlack = 0.7F;  // Deviations from a side's colour that are still all that side.

}  // namespace

void FineEdges::apply(const Picture& picture, Size grid, const MaskView& mask, ThreadPool& pool) {
  const int cell = std::max(mask.size.height / grid.height, 2);
  if (!sides_.measure(picture, mask, cell, kMargin, pool)) return;
  const float noise = picture.range[0] * picture.range[0] * 3e-4F;
  sides_.nearOutline(pool, [&](int x, int y, const Sides::Local& local) {
    const auto& [outer, inner] = local.colours;
    const Sides::Colour pixel = samplesAt(picture, x, y);
    float contrast = 1e-6F;
    float along = 0;
    float distance = 0;
    for (int c = 0; c < 3; ++c) {
      contrast += (inner[c] - outer[c]) * (inner[c] - outer[c]);
      along += (pixel[c] - outer[c]) * (inner[c] - outer[c]);
      distance += (pixel[c] - outer[c]) * (pixel[c] - outer[c]);
    }
    const float share = along / contrast;
    const float aside = distance - share * along;  // Squared, from the line between the two.
    const auto slack = [&](Sides::Side side) {
      return lesser(kSlack * std::sqrt((local.variances[side] + noise) / contrast), 0.4F);
    };
    const float alpha = ramp(share, slack(Sides::Background), 1 - slack(Sides::Foreground));
    const float clarity = contrast / (local.variances[0] + local.variances[1] + aside + noise);
    const float trust = ramp(clarity, kLeastClarity, kFullClarity) *
                        ramp(0.5F - std::abs(local.share - 0.5F), 0.002F, 0.04F);
    std::uint8_t& level = mask.data[y * mask.stride + x];
    level = static_cast<std::uint8_t>(mix(level, 255 * alpha, trust) + 0.49F);
  });
}

}  // namespace govos
