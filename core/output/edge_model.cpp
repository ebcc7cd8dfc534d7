#include "output/edge_model.h"

namespace govos {
namespace {

constexpr int kLabel = 3;
constexpr float kFaint = 0.02F;          // Labels below this are background beyond doubt.
constexpr std::array kThin{0.4F, 0.6F};  // The share of a window that such an object fills.

// The signals whose products are averaged, after the four signals themselves.
constexpr std::array<std::array<int, 2>, 9> kProducts{
    {{0, 0}, {0, 1}, {0, 2}, {1, 1}, {1, 2}, {2, 2}, {0, kLabel}, {1, kLabel}, {2, kLabel}}};

Rect surroundings(const Plane& labels, int margin) {
  const Rect box = boxAbove(labels, kFaint);
  if (box.empty()) return {};
  const int left = std::max(box.x - margin, 0);
  const int top = std::max(box.y - margin, 0);
  return {left, top, std::min(box.x + box.width + margin, labels.width()) - left,
          std::min(box.y + box.height + margin, labels.height()) - top};
}

}  // namespace

/// Cramer's rule, written out so that the loop over nodes vectorises.
void EdgeModel::solve(int first, int last, float ridge) {
#pragma omp simd
  for (int i = first; i < last; ++i) {
    const auto covariance = [&](int k) {
      return means_[4 + k][i] - means_[kProducts[k][0]][i] * means_[kProducts[k][1]][i];
    };
    const float aa = covariance(0) + ridge;
    const float ab = covariance(1);
    const float ac = covariance(2);
    const float bb = covariance(3) + ridge;
    const float bc = covariance(4);
    const float cc = covariance(5) + ridge;
    const float minorAa = bb * cc - bc * bc;
    const float minorAb = ac * bc - ab * cc;
    const float minorAc = ab * bc - ac * bb;
    const float minorBc = ab * ac - aa * bc;
    const float scale = 1 / greater(aa * minorAa + ab * minorAb + ac * minorAc, ridge);
    const float a = covariance(6) * scale;
    const float b = covariance(7) * scale;
    const float c = covariance(8) * scale;
    slope[0][i] = minorAa * a + minorAb * b + minorAc * c;
    slope[1][i] = minorAb * a + (aa * cc - ac * ac) * b + minorBc * c;
    slope[2][i] = minorAc * a + minorBc * b + (aa * bb - ab * ab) * c;
    constant[i] = means_[kLabel][i] - slope[0][i] * means_[0][i] - slope[1][i] * means_[1][i] -
                  slope[2][i] * means_[2][i];
  }
}

void EdgeModel::fit(const Plane& labels, const ColourPlanes& colour,
                    const EdgeParameters& parameters, ThreadPool& pool) {
  const int radius = parameters.radius;
  area = surroundings(labels, 2 * radius + 2);
  if (area.empty()) return;
  const Size size = area.size();
  pool.run(4, [&](int k) {
    // Colour is centred, or the running sums in the blur would swamp its variance.
    const Plane& source = k == kLabel ? labels : colour[k];
    const float offset = k == kLabel ? 0 : kColourMiddle;
    signals_[k].resize(size);
    for (int y = 0; y < size.height; ++y) {
      const float* in = source.row(area.y + y) + area.x;
      float* out = signals_[k].row(y);
      for (int x = 0; x < size.width; ++x) out[x] = in[x] - offset;
    }
  });
  pool.run(static_cast<int>(means_.size()), [&](int k) {
    if (k < 4) return filters_[k].blur(signals_[k], radius, means_[k]);
    const Plane& a = signals_[kProducts[k - 4][0]];
    const Plane& b = signals_[kProducts[k - 4][1]];
    means_[k].generate(size, [&](int i) { return a[i] * b[i]; });
    filters_[k].blur(means_[k], radius, means_[k]);
  });
  const std::array coefficients{slope.data(), &slope[1], &slope[2], &constant};
  for (Plane* plane : coefficients) plane->resize(size);
  pool.runBands(size.area(), [&](int first, int last) { solve(first, last, parameters.ridge); });
  pool.run(4, [&](int k) { filters_[k].blur(*coefficients[k], radius, *coefficients[k]); });

  level.resize(size);
  pool.runBands(size.area(), [&](int first, int last) {
#pragma omp simd
    for (int i = first; i < last; ++i) {
      const float byColour = slope[0][i] * signals_[0][i] + slope[1][i] * signals_[1][i] +
                             slope[2][i] * signals_[2][i];
      // What is thinner than the window would be smoothed away, unless its colour stands out.
      const float thin = signals_[kLabel][i] * ramp(means_[kLabel][i], kThin[1], kThin[0]);
      level[i] =
          mix(signals_[kLabel][i], constant[i] + byColour, parameters.smoothing * (1 - thin));
      constant[i] = level[i] - byColour;
    }
  });
}

}  // namespace govos
