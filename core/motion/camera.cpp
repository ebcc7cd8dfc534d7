#include "motion/camera.h"

#include <Eigen/Cholesky>
#include <cmath>

#include "image/sums.h"

namespace govos {
namespace {

constexpr int kCameraStep = 4;
constexpr int kTerms = CameraFit::kTerms;
constexpr int kAffineTerms = 3;

/// A row for each term, and a column for each part of the flow.
using Model = Eigen::Matrix<float, kTerms, 2>;

/// A node's coordinate, from -1 to 1 across the grid.
float coordinate(int node, int length) {
  return static_cast<float>(2 * node + 1 - length) / static_cast<float>(length);
}

std::array<float, kTerms> termsAt(float x, float y) {
  return {1, x, y, x * x, x * y, y * y};
}

void evaluate(const Model& model, Size grid, VectorPlanes& camera) {
  const float step = 2 / static_cast<float>(grid.width);
  const float first = coordinate(0, grid.width);
  for (int part = 0; part < 2; ++part) {
    camera[part].resize(grid);
    const auto c = model.col(part);
    for (int row = 0; row < grid.height; ++row) {
      const float y = coordinate(row, grid.height);
      const float constant = c[0] + (c[2] + c[5] * y) * y;
      const float slope = c[1] + c[4] * y;
      const float curve = c[3];
      float* out = camera[part].row(row);
      for (int column = 0; column < grid.width; ++column) {
        const float x = first + step * static_cast<float>(column);
        out[column] = constant + (slope + curve * x) * x;
      }
    }
  }
}

}  // namespace

void CameraFit::sample(const VectorPlanes& flow, const Plane& trust) {
  const auto [width, height] = trust.size();
  const Size samples{width / kCameraStep, height / kCameraStep};
  for (Plane& plane : terms_) plane.resize(samples);
  for (Plane* plane : {vector_.data(), &vector_[1], &trust_}) plane->resize(samples);
  for (int row = 0, i = 0; row < samples.height; ++row) {
    const int y = (2 * row + 1) * height / (2 * samples.height);
    for (int column = 0; column < samples.width; ++column, ++i) {
      const int x = (2 * column + 1) * width / (2 * samples.width);
      const std::array terms = termsAt(coordinate(x, width), coordinate(y, height));
      for (int k = 0; k < kTerms; ++k) terms_[k][i] = terms[k];
      vector_[0][i] = flow[0](x, y);
      vector_[1][i] = flow[1](x, y);
      trust_[i] = trust(x, y);
    }
  }
}

/// By bisection, since counting vectorises and sorting doesn't.
float CameraFit::trustedMedian(const Plane& values) const {
  constexpr int kHalvings = 10;
  const int count = values.area();
  const float half = sumOf(trust_) / 2;
  float low = values[0];
  float high = low;
#pragma omp simd reduction(min : low) reduction(max : high)
  for (int i = 0; i < count; ++i) {
    low = lesser(low, values[i]);
    high = greater(high, values[i]);
  }
  for (int round = 0; round < kHalvings; ++round) {
    const float middle = (low + high) / 2;
    (weightBelow(values, trust_, middle) < half ? low : high) = middle;
  }
  return (low + high) / 2;
}

void CameraFit::fit(const VectorPlanes& flow, const Plane& trust, VectorPlanes& camera) {
  // The first rounds find the background with an affine model, which an object cannot bend.
  constexpr int kAffineRounds = 4;
  constexpr int kRounds = 7;
  sample(flow, trust);
  const Size samples = trust_.size();
  const float totalTrust = greater(sumOf(trust_), 1e-6F);

  Model model = Model::Zero();
  model.row(0) << trustedMedian(vector_[0]), trustedMedian(vector_[1]);
  float cap = 0;
  for (int round = 0; round < kRounds; ++round) {
    error_.generate(samples, [&](int i) {
      float x = vector_[0][i];
      float y = vector_[1][i];
      for (int k = 0; k < kTerms; ++k) {
        x -= model.data()[k] * terms_[k][i];
        y -= model.data()[kTerms + k] * terms_[k][i];
      }
      return std::sqrt(x * x + y * y);
    });
    // The median is the dearest part of a round, and changes little from one to the next.
    if (round % 2 == 0) cap = 2 * trustedMedian(error_);
    weight_.generate(samples, [&](int i) { return lesser(error_[i], cap); });
    const float scale = parameters_.outlierScale *
                        greater(dot(weight_, trust_) / totalTrust, parameters_.leastScale);
    weight_.generate(samples, [&](int i) {
      const float spread = 1 + error_[i] * error_[i] / (scale * scale);
      return trust_[i] / (spread * spread);
    });
    Eigen::Matrix<double, kTerms, kTerms> normal = decltype(normal)::Zero();
    Eigen::Matrix<double, kTerms, 2> moments = decltype(moments)::Zero();
    for (int k = 0; k < (round < kAffineRounds ? kAffineTerms : kTerms); ++k) {
      weighted_.generate(samples, [&](int i) { return weight_[i] * terms_[k][i]; });
      for (int other = 0; other <= k; ++other) normal(k, other) = dot(weighted_, terms_[other]);
      moments.row(k) << dot(weighted_, vector_[0]), dot(weighted_, vector_[1]);
    }
    const double mass = 1 + normal(0, 0);
    normal.diagonal().head<kAffineTerms>().array() += 1e-4 * mass;
    const float doubt =
        scale * scale / (model.topRows<kAffineTerms>().squaredNorm() + scale * scale);
    normal.diagonal().tail<kTerms - kAffineTerms>().array() += parameters_.stiffness * doubt * mass;
    model = normal.llt().solve(moments).cast<float>();
  }
  evaluate(model, trust.size(), camera);
}

}  // namespace govos
