#include "appearance/token_memory.h"

#include <Eigen/Core>

namespace govos {
namespace {

Eigen::Map<const Eigen::MatrixXf> columnsOf(const FeatureGrid& grid) {
  return {grid.values.data(), grid.channels, grid.size.area()};
}

/// Calls visit(node, token) for each node whose chain was in the key frame's view.
template <typename Visit>
void forEachNode(const ChainedKeyFrame& key, const Visit& visit) {
  for (int y = 0, i = 0; y < key.offset[0].height(); ++y) {
    for (int x = 0; x < key.offset[0].width(); ++x, ++i) {
      if (const int token = key.tokenAt(x, y); token >= 0) visit(i, token);
    }
  }
}

}  // namespace

void TokenMemory::learn(const ChainedKeyFrame& key, const Plane& object) {
  Remembered view{key.frame->result().tokens, {}};
  Eigen::Map<Eigen::MatrixXf>(view.tokens.values.data(), view.tokens.channels,
                              view.tokens.size.area())
      .colwise()
      .normalize();
  Eigen::ArrayXf covered = Eigen::ArrayXf::Zero(view.tokens.size.area());
  Eigen::ArrayXf nodes = covered;
  forEachNode(key, [&](int node, int token) {
    covered[token] += object[node];
    ++nodes[token];
  });
  covered /= nodes.max(1);
  // A thin object fills no cell.
  const float half = covered.maxCoeff() / 2;
  if (half == 0) return;
  view.covered.assign(covered.begin(), covered.end());
  view.half = half;
  views_.resize(std::min<std::size_t>(views_.size(), 1));
  views_.push_back(std::move(view));
}

void TokenMemory::compare(const ChainedKeyFrame& key, Plane& similarity) const {
  const Eigen::MatrixXf units = columnsOf(key.frame->result().tokens).colwise().normalized();
  std::array<Eigen::RowVectorXf, 2> best;  // Around the object, and on it.
  best.fill(Eigen::RowVectorXf::Zero(units.cols()));
  for (const Remembered& view : views_) {
    const Eigen::MatrixXf cosines = columnsOf(view.tokens).transpose() * units;
    for (int k = 0; k < cosines.rows(); ++k) {
      Eigen::RowVectorXf& side = best[view.covered[k] > view.half ? 1 : 0];
      side = side.cwiseMax(cosines.row(k));
    }
  }
  similarity.assign(key.offset[0].size(), 0);
  forEachNode(key, [&](int node, int token) {
    if (best[1][token] > best[0][token]) similarity[node] = best[1][token];
  });
}

void TokenMemory::label(const ChainedKeyFrame& key, Plane& labels) const {
  constexpr float kSharpness = 30;  // A cosine that is 0.1 less has a twentieth of the say.
  const Remembered& first = views_.front();
  const Eigen::MatrixXf units = columnsOf(key.frame->result().tokens).colwise().normalized();
  const Eigen::MatrixXf votes =
      (kSharpness * ((columnsOf(first.tokens).transpose() * units).array() - 1)).exp();
  const Eigen::RowVectorXf on =
      Eigen::Map<const Eigen::RowVectorXf>(first.covered.data(), votes.rows()) * votes;
  const Eigen::RowVectorXf all = votes.colwise().sum();
  labels.assign(key.offset[0].size(), 0);
  forEachNode(key, [&](int node, int token) { labels[node] = on[token] / all[token]; });
}

}  // namespace govos
