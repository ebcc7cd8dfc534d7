#include "output/defringe.h"

namespace govos {
namespace {

void store(const Component& component, int x, int y, float value) {
  auto* bytes = const_cast<std::uint8_t*>(component.data) +
                (y >> component.shiftY) * component.rowStride +
                (x >> component.shiftX) * component.sampleStride;
  const auto sample = static_cast<std::uint16_t>(value + 0.49F);
  if (component.type == SampleType::U16) {
    std::memcpy(bytes, &sample, sizeof sample);
  } else {
    *bytes = static_cast<std::uint8_t>(sample);
  }
}

}  // namespace

/// A pixel is alpha * F + (1 - alpha) * B. Solving that for F magnifies noise where alpha is low,
/// so the local F only takes a share alpha of what is left unexplained (Forte, ICIP 2021).
void Defringer::apply(const Picture& canvas, const MaskView& alpha) {
  constexpr int kCellsAcross = 160;
  const int cell = std::max(std::min(alpha.size.width, alpha.size.height) / kCellsAcross, 2);
  if (!sides_.measure(canvas, alpha, cell, 1, pool_)) return;
  sides_.nearOutline(pool_, [&](int x, int y, const Sides::Local& local) {
    if (greater(local.variances[0], local.variances[1]) > 1e11F) return;
    const Sides::Colour pixel = samplesAt(canvas, x, y);
    for (int c = 0; c < (canvas.model == ColourModel::Grey ? 1 : 3); ++c) {
      const Component& component = canvas.components[c];
      const int column = canvas.region.x + x;
      const int row = canvas.region.y + y;
      if (column % (1 << component.shiftX) != 0 || row % (1 << component.shiftY) != 0) continue;
      // A sample of chroma stands for several pixels.
      const int right = std::min(x + (1 << component.shiftX), alpha.size.width) - 1;
      const std::uint8_t* upper = alpha.data + y * alpha.stride;
      const std::uint8_t* lower =
          upper + (std::min(y + (1 << component.shiftY), alpha.size.height) - 1 - y) * alpha.stride;
      const float share =
          static_cast<float>(upper[x] + upper[right] + lower[x] + lower[right]) / (4 * 255);
      if (share == 0 || share == 1) continue;
      const auto& [outer, inner] = local.colours;
      const float own = inner[c] + share * (pixel[c] - mix(outer[c], inner[c], share));
      const float most = lesser(component.type == SampleType::U16 ? 65535 : 255,
                                std::exp2(std::ceil(std::log2(canvas.range[c]))) - 1);
      store(component, column, row, std::clamp(own, 0.0F, most));
    }
  });
}

}  // namespace govos
