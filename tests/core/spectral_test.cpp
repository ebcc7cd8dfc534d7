// On a tiny video, M, F and P are built explicitly, from the paper's definitions and without the
// product's chains. The matrix-free iteration must reach their leading eigenvector.
#include <gtest/gtest.h>

#include <Eigen/Core>
#include <Eigen/LU>
#include <random>

#include "graph/solver.h"

namespace govos::test {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr Size kGrid{6, 5};
constexpr int kNodes = 30;
constexpr int kFrames = 4;
constexpr int kAll = kNodes * kFrames;
constexpr int kRadius = 2;
constexpr double kSigma = 1.5;
constexpr double kRidge = 0.5;
constexpr double kAlpha = 0.7;
// Flow (2), colour (3) and a prior at each step of both chains, and the node's own colour and
// prior.
constexpr int kColumns = 2 * kRadius * 6 + 4;

class TinyVideo {
 public:
  TinyVideo() {
    for (int t = 0; t < kFrames; ++t) {
      for (Plane& plane : snapshots_[t].colour) randomise(plane, 100, 255);
      randomise(priors_[t], 0.3F, 1);
      for (Link* link : {&pairs_[t].forward, &pairs_[t].backward}) {
        for (Plane& part : link->flow) randomise(part, -0.9F, 1.3F);
        link->known.assign(kGrid, 1);
      }
    }
    for (int node = 0; node < kAll; ++node) describe(node);
  }

  MatrixXd motion = MatrixXd::Identity(kAll, kAll);    // M
  MatrixXd features = MatrixXd::Zero(kAll, kColumns);  // F

  /// F with each frame's rows in columns of their own.
  [[nodiscard]] MatrixXd blockFeatures() const {
    MatrixXd blocks = MatrixXd::Zero(kAll, Eigen::Index{kFrames} * kColumns);
    for (Eigen::Index t = 0; t < kFrames; ++t) {
      blocks.block(t * kNodes, t * kColumns, kNodes, kColumns) =
          features.middleRows(t * kNodes, kNodes);
    }
    return blocks;
  }

  /// The product's labels for all frames, with length 1.
  [[nodiscard]] VectorXd solve(SpectralSettings spectral, CpuBackend kind) const {
    spectral.features = MotionFeature | ColourFeature | PriorFeature;
    spectral.ridge = kRidge;
    spectral.alpha = kAlpha;
    spectral.extraSteps = false;
    const Settings settings{
        .lookahead = kWholeShot, .radius = kRadius, .sigma = kSigma, .spectral = spectral};
    ThreadPool pool(1);
    StageTimes times;
    const auto backend = kind == CpuBackend::Vector ? makeCpuBackend(pool) : makeReferenceBackend();
    const auto solver = makeSpectralSolver({settings, *backend, pool, times, nullptr}, kGrid, 1);
    for (int t = 0; t < kFrames; ++t) {
      const Plane* prior = &priors_[t];
      solver->add(
          {.current = &snapshots_[t], .pair = t > 0 ? &pairs_[t] : nullptr, .priors = {&prior, 1}});
    }
    solver->endShot();
    VectorXd labels(kAll);
    for (int t = 0; t < kFrames; ++t) {
      FrameLabels result;
      solver->settle(result);
      for (int i = 0; i < kNodes; ++i) labels[t * kNodes + i] = result.labels[i];
    }
    return labels.normalized();
  }

 private:
  void randomise(Plane& plane, float low, float high) {
    plane.resize(kGrid);
    std::generate_n(plane.data(), kNodes,
                    [&] { return std::uniform_real_distribution(low, high)(random_); });
  }

  void setAppearance(int node, int column, int t, int at) {
    for (int c = 0; c < 3; ++c) features(node, column + c) = snapshots_[t].colour[c][at] / 128 - 1;
    features(node, column + 3) = 2 * priors_[t][at] - 1;
  }

  /// Walks both of a node's chains.
  void describe(int node) {
    setAppearance(node, 0, node / kNodes, node % kNodes);
    for (const int direction : {-1, 1}) {
      int t = node / kNodes;
      int at = node % kNodes;
      std::array place{static_cast<float>(at % kGrid.width),
                       std::floor(static_cast<float>(at) / kGrid.width)};
      for (int step = 1; step <= kRadius && t + direction >= 0 && t + direction < kFrames; ++step) {
        const Link& link = direction > 0 ? pairs_[t + 1].forward : pairs_[t].backward;
        const int column = 4 + 6 * (step - 1 + (direction > 0 ? kRadius : 0));
        for (int part = 0; part < 2; ++part) {
          features(node, column + part) = link.flow[part][at];
          place[part] += link.flow[part][at];
        }
        const auto x = static_cast<int>(std::lround(place[0]));
        const auto y = static_cast<int>(std::lround(place[1]));
        if (x < 0 || x >= kGrid.width || y < 0 || y >= kGrid.height) break;
        t += direction;
        at = y * kGrid.width + x;
        setAppearance(node, column + 2, t, at);
        const double weight = std::exp(-step * step / (2 * kSigma * kSigma));
        motion(node, t * kNodes + at) += weight;
        motion(t * kNodes + at, node) += weight;
      }
    }
  }

  std::mt19937 random_{5};
  std::array<Snapshot, kFrames> snapshots_;
  std::array<Plane, kFrames> priors_;
  std::array<Pair, kFrames> pairs_;
};

/// F (scale F'F + ridge I)^-1 F'.
MatrixXd projector(const MatrixXd& f, double scale = 1) {
  const MatrixXd gram = scale * f.transpose() * f + kRidge * MatrixXd::Identity(f.cols(), f.cols());
  return f * gram.inverse() * f.transpose();
}

/// Squaring a matrix over and over leaves its leading eigenvector in every column.
VectorXd leadingEigenvector(const MatrixXd& matrix) {
  MatrixXd power = matrix;
  for (int i = 0; i < 30; ++i) power = (power * power).normalized();
  VectorXd vector = power.rowwise().sum().normalized();
  EXPECT_LT((matrix * vector - vector.dot(matrix * vector) * vector).norm(), 1e-8);
  return vector;
}

double distance(const VectorXd& a, const VectorXd& b) {
  return std::min((a - b).norm(), (a + b).norm());
}

void expectConvergence(const TinyVideo& video, const MatrixXd& matrix, SpectralSettings settings) {
  const VectorXd expected = leadingEigenvector(matrix);
  for (const CpuBackend kind : {CpuBackend::Reference, CpuBackend::Vector}) {
    for (const Start start : {Start::Gaussian, Start::Uniform, Start::Random, Start::Prior}) {
      settings.start = start;
      settings.iterations = 1;
      EXPECT_GT(distance(video.solve(settings, kind), expected), 0.1);
      settings.iterations = 400;
      EXPECT_LT(distance(video.solve(settings, kind), expected), 2e-3)
          << "start " << static_cast<int>(start);
    }
  }
}

TEST(Spectral, Problem1ReachesTheEigenvectorOfTheSum) {
  const TinyVideo video;
  expectConvergence(video, video.motion + 4 * kAlpha * kAlpha * projector(video.features, kAlpha),
                    {.regression = Regression::PerWindow, .form = Form::Additive});
}

TEST(Spectral, Problem2ReachesTheEigenvectorOfPM) {
  const TinyVideo video;
  expectConvergence(video, projector(video.features) * video.motion,
                    {.regression = Regression::PerWindow});
}

TEST(Spectral, Problem3ReachesTheEigenvectorOfTheBlockForm) {
  const TinyVideo video;
  expectConvergence(video, projector(video.blockFeatures()) * video.motion, {});
}

TEST(Spectral, OnePerFrameRegressionEqualsTheBlockDiagonalOne) {
  const TinyVideo video;
  const VectorXd votes = video.motion * VectorXd::Ones(kAll);
  const VectorXd found =
      video.solve({.iterations = 1, .start = Start::Uniform}, CpuBackend::Vector);
  EXPECT_LT(distance(found, (projector(video.blockFeatures()) * votes).normalized()), 1e-3);
  EXPECT_GT(distance(found, (projector(video.features) * votes).normalized()), 0.05);
}

}  // namespace
}  // namespace govos::test
