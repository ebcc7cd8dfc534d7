#include "motion/epipolar.h"

#include <Eigen/Dense>

namespace govos {
namespace {

/// The camera's travel multiplies the first three, and its turn goes into the others.
std::array<float, 9> termsOf(const EpipolarModel::Sample& sample) {
  const auto [x, y, u, v] = sample;
  return {u, v, x * v - y * u, 1, x, y, x * x, x * y, y * y};
}

}  // namespace

float EpipolarModel::distance(const Sample& sample) const {
  const std::array terms = termsOf(sample);
  float sum = 0;
  for (std::size_t k = 0; k < terms.size(); ++k) sum += terms[k] * weights_[k];
  const float across = weights_[0] - weights_[2] * sample.y;
  const float down = weights_[1] + weights_[2] * sample.x;
  constexpr float kNearEpipole = 0.01F;  // There, the lines have every direction.
  return sum / std::sqrt(across * across + down * down + kNearEpipole);
}

void EpipolarModel::fit(std::span<const Sample> samples) {
  constexpr int kRounds = 3;
  constexpr float kFlowNoise = 0.05F;  // Nodes. A sample that is further off counts less.
  using Square = Eigen::Matrix<double, 9, 9>;
  weights_ = {};
  for (int round = 0; round < kRounds; ++round) {
    Square moments = 1e-6 * Square::Identity();
    for (const Sample& sample : samples) {
      const Eigen::Matrix<double, 9, 1> terms =
          Eigen::Matrix<float, 9, 1>(termsOf(sample).data()).cast<double>();
      const float off = distance(sample) / kFlowNoise;
      moments.noalias() += (terms / (1 + off * off)) * terms.transpose();
    }
    // The best turn for any travel is linear in it. That leaves an eigenvector of three numbers.
    const Eigen::Matrix<double, 6, 3> turn =
        -moments.bottomRightCorner<6, 6>().llt().solve(moments.bottomLeftCorner<6, 3>());
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
    solver.computeDirect(moments.topLeftCorner<3, 3>() + moments.topRightCorner<3, 6>() * turn);
    const Eigen::Vector3d travel = solver.eigenvectors().col(0);
    Eigen::Map<Eigen::Vector3f>(weights_.data()) = travel.cast<float>();
    Eigen::Map<Eigen::Matrix<float, 6, 1>>(weights_.data() + 3) = (turn * travel).cast<float>();
  }
}

}  // namespace govos
