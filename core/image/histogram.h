#pragma once

#include <numeric>

#include "image/plane.h"

namespace govos {

/// How often each colour occurs.
class Histogram {
 public:
  /// A node's bin.
  static int binOf(const ColourPlanes& colour, int node) {
    const auto along = [](float level, float span, int bins) {
      const auto count = static_cast<float>(bins);
      return static_cast<int>(
          lesser(greater((level - kColourMiddle) * count / span + count / 2, 0), count - 1));
    };
    return (along(colour[0][node], 256, kLumaBins) * kChromaBins +
            along(colour[1][node], kChromaSpan, kChromaBins)) *
               kChromaBins +
           along(colour[2][node], kChromaSpan, kChromaBins);
  }

  void clear() { shares_.fill(0); }
  void add(int bin, float weight = 1) { shares_[bin] += weight; }
  /// Makes the counts shares.
  void normalise() {
    const float scale = 1 / (std::reduce(shares_.begin(), shares_.end()) + 1e-6F);
    for (float& share : shares_) share *= scale;
  }

  float operator[](int bin) const { return shares_[bin]; }

  void approach(const Histogram& other, float rate) {
    for (int bin = 0; bin < kBins; ++bin) {
      const float share = mix(shares_[bin], other[bin], rate);
      shares_[bin] = share < 1e-9F ? 0 : share;  // Never denormal.
    }
  }

  /// Bhattacharyya's coefficient: 1 for the same colours, and 0 for none in common.
  [[nodiscard]] float likeness(const Histogram& other) const {
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int bin = 0; bin < kBins; ++bin) sum += std::sqrt(shares_[bin] * other[bin]);
    return sum;
  }

 private:
  static constexpr int kLumaBins = 10;
  static constexpr int kChromaBins = 15;  // Odd, so that grey lies in the middle of one.
  static constexpr float kChromaSpan = 120;
  static constexpr int kBins = kLumaBins * kChromaBins * kChromaBins;

  std::array<float, kBins> shares_{};
};

}  // namespace govos
