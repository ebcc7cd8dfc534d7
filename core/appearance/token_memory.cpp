#include "appearance/token_memory.h"

#include <Eigen/Core>

#include "image/filters.h"

namespace govos {
namespace {

Eigen::Map<const Eigen::MatrixXf> columnsOf(const FeatureGrid& grid) {
  return {grid.values.data(), grid.channels, grid.size.area()};
}

/// Calls visit(node, token) for each node whose chain was in the key frame's view. A choice has
/// only one.
template <typename Visit>
void forEachNode(const KeyFrame& key, const Visit& visit) {
  for (int y = 0, i = 0; y < key.offset[0].height(); ++y) {
    for (int x = 0; x < key.offset[0].width(); ++x, ++i) {
      if (const int token = key.tokenAt(*key.views[0], x, y); token >= 0) visit(i, token);
    }
  }
}

/// The object's share of each token.
Eigen::ArrayXf coverOf(const KeyFrame& key, const Plane& object) {
  Eigen::ArrayXf covered = Eigen::ArrayXf::Zero(key.views[0]->result().tokens.size.area());
  Eigen::ArrayXf nodes = covered;
  forEachNode(key, [&](int node, int token) {
    covered[token] += object[node];
    ++nodes[token];
  });
  return covered / nodes.max(1);
}

}  // namespace

void findAffinity(const KeyFrame& key, const Plane& object, Plane& affinity) {
  constexpr float kPart = 0.25F;  // Of the object: a token is its own if it is one with so much.
  const Eigen::ArrayXf covered = coverOf(key, object);
  const float half = covered.maxCoeff() / 2;
  std::vector<float> byToken(covered.size(), 1);
  std::vector<float> values;
  for (int token = 0; token < covered.size() && half > 0; ++token) {
    values.clear();
    for (int own = 0; own < covered.size(); ++own) {
      if (covered[own] > half) values.push_back(key.views[0]->sameObject(token, own));
    }
    byToken[token] = quantileOf(values, 1 - kPart);
  }
  affinity.assign(object.size(), 1);
  forEachNode(key, [&](int node, int token) { affinity[node] = byToken[token]; });
}

void TokenMemory::learn(const KeyFrame& key, const Plane& object) {
  Remembered view{key.views[0]->result().tokens, {}};
  Eigen::Map<Eigen::MatrixXf>(view.tokens.values.data(), view.tokens.channels,
                              view.tokens.size.area())
      .colwise()
      .normalize();
  const Eigen::ArrayXf covered = coverOf(key, object);
  // A thin object fills no cell.
  const float half = covered.maxCoeff() / 2;
  if (half == 0) return;
  view.covered.assign(covered.begin(), covered.end());
  view.half = half;
  views_.resize(std::min<std::size_t>(views_.size(), 1));
  views_.push_back(std::move(view));
}

void TokenMemory::compare(const KeyFrame& key, Plane& similarity) const {
  const Eigen::MatrixXf units = columnsOf(key.views[0]->result().tokens).colwise().normalized();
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

void TokenMemory::label(const KeyFrame& key, Plane& labels) const {
  constexpr float kSharpness = 30;  // A cosine that is 0.1 less has a twentieth of the say.
  constexpr float kClearly = 50;    // Times as many votes.
  // The cosines at which a token of the first and of the latest view has as much say as doubt.
  constexpr std::array kUnlike{0.5F, 0.65F};
  const Eigen::MatrixXf units = columnsOf(key.views[0]->result().tokens).colwise().normalized();
  // For each token: the votes of a view for the object, and against it.
  const auto votesOf = [&](std::size_t k) {
    const Remembered& view = views_[k];
    const Eigen::MatrixXf votes =
        (kSharpness * ((units.transpose() * columnsOf(view.tokens)).array() - kUnlike[k])).exp();
    const Eigen::ArrayXf own =
        (Eigen::Map<const Eigen::ArrayXf>(view.covered.data(), votes.cols()) / view.half).min(1);
    return std::array<Eigen::ArrayXf, 2>{votes * own.matrix(), votes * (1 - own).matrix()};
  };
  auto [on, off] = votesOf(0);
  on += kUnknown;
  off += 1 - kUnknown;
  // The latest view may have drifted either way. It only says what the object is not, and only
  // where the first leaves that open.
  if (views_.size() > 1) off += (on < kClearly * off).select(votesOf(1)[1], 0);
  const Eigen::ArrayXf shares = on / (on + off);
  labels.assign(key.offset[0].size(), kUnknown);
  forEachNode(key, [&](int node, int token) { labels[node] = shares[token]; });
}

}  // namespace govos
