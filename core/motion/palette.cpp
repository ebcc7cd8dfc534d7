#include "motion/palette.h"

#include "image/sums.h"

namespace govos {
namespace {

constexpr int kPaletteStep = 3;

}  // namespace

void Palette::findShades(const ColourPlanes& colour, Shades& shades) const {
  const auto bins = static_cast<float>(parameters_.bins);
  const auto binOf = [bins](float level, float scale) {
    const float place = (level - kColourMiddle) * scale + bins / 2;
    return static_cast<float>(static_cast<int>(lesser(greater(place, 0), bins - 1)));
  };
  const float luma = bins / 256;
  const float chroma = bins / parameters_.chromaSpan;
  shades.generate(colour[0].size(), [&](int i) {
    return static_cast<int>((binOf(colour[0][i], luma) * bins + binOf(colour[1][i], chroma)) *
                                bins +
                            binOf(colour[2][i], chroma));
  });
}

void Palette::forget() {
  const int bins = parameters_.bins;
  object_.assign({bins * bins, bins}, 0);
  background_ = object_;
  gains_.assign(object_.size(), 1);
}

void Palette::learn(const Shades& shades, const Plane& labels, Seconds interval) {
  const Size bins = object_.size();
  const float keep = keptOver(interval, parameters_.memory);
  for (Plane* counts : {&object_, &background_}) {
    // The floor keeps a count that only ever fades from becoming denormal, and slow.
    counts->generate(bins, [&](int i) { return greater(keep * (*counts)[i], 1e-6F); });
  }
  for (int i = 0; i < labels.area(); i += kPaletteStep) {
    object_[shades[i]] += labels[i];
    background_[shades[i]] += 1 - labels[i];
  }

  // The object is the smaller side by far, so its counts are weighted up, part of the way.
  const float weight =
      std::pow((sumOf(background_) + 1) / (sumOf(object_) + 1), parameters_.balance);
  const float neutral = parameters_.neutral;
  const float boost = parameters_.boost;
  const float damping = parameters_.damping;
  gains_.generate(bins, [&](int i) {
    const float own = weight * object_[i];
    const float lean = (own + neutral) / (own + background_[i] + 1) - neutral;
    return 1 + boost * greater(lean, 0) + damping * lesser(lean, 0);
  });
}

void Palette::favour(const Shades& shades, Plane& seed) const {
  seed.generate(seed.size(), [&](int i) { return lesser(seed[i] * gains_[shades[i]], 1); });
}

}  // namespace govos
