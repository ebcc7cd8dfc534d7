#include "evidence/camera.h"

#include <Eigen/LU>
#include <cmath>

#include "image/sums.h"

namespace govos {
namespace {

constexpr int kCameraStep = 4;
constexpr int kRounds = 5;
constexpr float kLeastScale = 0.02F;  // Nodes.

/// A node's coordinate, from -1 to 1 across the grid.
float coordinate(int node, int length) {
  return static_cast<float>(2 * node + 1 - length) / static_cast<float>(length);
}

}  // namespace

void CameraFit::sample(const VectorPlanes& flow, const Plane& trust) {
  const auto [width, height] = trust.size();
  const Size samples{width / kCameraStep, height / kCameraStep};
  for (Plane* plane : {&place_[0], &place_[1], &vector_[0], &vector_[1], &trust_}) {
    plane->resize(samples);
  }
  for (int row = 0; row < samples.height; ++row) {
    const int y = (2 * row + 1) * height / (2 * samples.height);
    for (int column = 0; column < samples.width; ++column) {
      const int x = (2 * column + 1) * width / (2 * samples.width);
      place_[0](column, row) = coordinate(x, width);
      place_[1](column, row) = coordinate(y, height);
      vector_[0](column, row) = flow[0](x, y);
      vector_[1](column, row) = flow[1](x, y);
      trust_(column, row) = trust(x, y);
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

void CameraFit::fit(const Plane& trust, const Tuning& tuning, VectorPlanes& flow) {
  sample(flow, trust);
  const Size samples = trust_.size();
  const float totalTrust = greater(sumOf(trust_), 1e-6F);

  // Rows: the constant, x and y terms. Columns: the flow's x and y parts.
  Eigen::Matrix<float, 3, 2> model = Eigen::Matrix<float, 3, 2>::Zero();
  model.row(0) << trustedMedian(vector_[0]), trustedMedian(vector_[1]);
  const auto predict = [&model](int part, float x, float y) {
    return model(0, part) + model(1, part) * x + model(2, part) * y;
  };
  float cap = 0;
  for (int round = 0; round < kRounds; ++round) {
    error_.generate(samples, [&](int i) {
      const float x = vector_[0][i] - predict(0, place_[0][i], place_[1][i]);
      const float y = vector_[1][i] - predict(1, place_[0][i], place_[1][i]);
      return std::sqrt(x * x + y * y);
    });
    // The median is the dearest part of a round, and changes little from one to the next.
    if (round % 2 == 0) cap = 2 * trustedMedian(error_);
    weight_.generate(samples, [&](int i) { return lesser(error_[i], cap); });
    const float scale =
        tuning.outlierScale * greater(dot(weight_, trust_) / totalTrust, kLeastScale);
    weight_.generate(samples, [&](int i) {
      const float spread = 1 + error_[i] * error_[i] / (scale * scale);
      return trust_[i] / (spread * spread);
    });
    Eigen::Matrix3d normal;
    Eigen::Matrix<double, 3, 2> moments;
    for (int term = 0; term < 3; ++term) {
      weighted_ = weight_;
      if (term > 0) {
        weighted_.generate(samples, [&](int i) { return weight_[i] * place_[term - 1][i]; });
      }
      normal.row(term) << sumOf(weighted_), dot(weighted_, place_[0]), dot(weighted_, place_[1]);
      moments.row(term) << dot(weighted_, vector_[0]), dot(weighted_, vector_[1]);
    }
    normal.diagonal().array() += 1e-4 * (1 + normal(0, 0));
    model = (normal.inverse() * moments).cast<float>();
  }

  const auto [width, height] = trust.size();
  for (int part = 0; part < 2; ++part) {
    const float slope = 2 * model(1, part) / static_cast<float>(width);
    for (int y = 0; y < height; ++y) {
      const float start = predict(part, coordinate(0, width), coordinate(y, height));
      float* row = flow[part].row(y);
      for (int x = 0; x < width; ++x) row[x] = start + slope * static_cast<float>(x);
    }
  }
}

}  // namespace govos
