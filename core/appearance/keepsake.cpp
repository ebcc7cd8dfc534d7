#include "appearance/keepsake.h"

#include <numeric>

namespace govos {
namespace {

float product(const float* a, const float* b, int count) {
  float sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int k = 0; k < count; ++k) sum += a[k] * b[k];
  return sum;
}

}  // namespace

void Keepsake::unitsOf(const Tensor& features, std::vector<float>& units) const {
  const int channels = features.channels;
  units.resize(features.values.size());
  for (int cell = 0; cell < features.size.area(); ++cell) {
    float* unit = &units[cell * channels];
    for (int c = 0; c < channels; ++c) unit[c] = features.channel(c)[cell] - mean_[c];
    const float scale = 1 / std::sqrt(product(unit, unit, channels) + 1e-6F);
    for (int c = 0; c < channels; ++c) unit[c] *= scale;
  }
}

void Keepsake::learn(const Tensor& features, const Plane& cover) {
  const int cells = features.size.area();
  mean_.resize(features.channels);
  for (int c = 0; c < features.channels; ++c) {
    mean_[c] =
        std::reduce(features.channel(c), features.channel(c) + cells) / static_cast<float>(cells);
  }
  unitsOf(features, kept_);
  cover_.assign(cover.data(), cover.data() + cells);
  // A thin object fills no cell.
  const float most = greater(*std::max_element(cover_.begin(), cover_.end()), 0.01F);
  for (float& share : cover_) share /= most;
}

void Keepsake::compare(const Tensor& features, Plane& alike) {
  constexpr float kSharpness = 20;
  constexpr float kChance = 0.35F;  // A likeness that anything may have. It speaks for background.
  const int channels = features.channels;
  unitsOf(features, units_);
  alike.resize(features.size);
  for (int cell = 0; cell < alike.area(); ++cell) {
    float object = 0;
    float all = 1;
    for (std::size_t k = 0; k < cover_.size(); ++k) {
      const float likeness = product(&units_[cell * channels], &kept_[k * channels], channels);
      if (likeness < kChance / 2) continue;
      const float weight = std::exp(kSharpness * (likeness - kChance));
      object += weight * cover_[k];
      all += weight;
    }
    alike[cell] = object / all;
  }
}

}  // namespace govos
