#include "tracks/splitter.h"

#include "image/rects.h"

namespace govos {
namespace {

int tokenOf(const Member& member, const KeyFrame& key, const KeyView& view) {
  return key.tokenAt(view, static_cast<int>(member.place.x), static_cast<int>(member.place.y));
}

/// Whether the gap between two boxes is no wider than the longest of their sides.
bool areNear(Rect a, Rect b) {
  const Rect both = unionOf(a, b);
  return std::max(both.width - a.width - b.width, both.height - a.height - b.height) <=
         std::max({a.width, a.height, b.width, b.height});
}

}  // namespace

void Splitter::begin(Size grid, const Link* backward, int frames, Seconds interval) {
  constexpr Seconds kMemory = 0.5F;
  constexpr std::size_t kUsualParts = 256;
  backward_ = strayed_.size() == grid ? backward : nullptr;
  frames_ = static_cast<float>(frames);
  keep_ = keptOver(interval, kMemory);
  std::swap(strayed_, strayedBefore_);
  strayed_.assign(grid, {});
  parts_.reserve(kUsualParts);
}

std::size_t Splitter::byDistance(std::span<Member> members, const Regions& regions) {
  if (regions[members.front().node] == regions[members.back().node]) return 0;
  parts_.clear();
  for (auto first = members.begin(); first != members.end();) {
    const int region = regions[first->node];
    const auto last = std::find_if(
        first, members.end(), [&](const Member& member) { return regions[member.node] != region; });
    const std::span part(first, last);
    parts_.push_back({region, static_cast<float>(part.size()), boxOf(part)});
    first = last;
  }
  // The largest part comes first, and then all that can be reached from it.
  std::swap(parts_[0], *std::ranges::max_element(parts_, {}, &Part::area));
  auto apart = parts_.begin() + 1;
  for (auto reached = parts_.begin(); reached != apart; ++reached) {
    apart = std::partition(apart, parts_.end(),
                           [&](const Part& part) { return areNear(part.box, reached->box); });
  }
  const float least = greater(kFragment * parts_[0].area, speckOn(strayed_.size()));
  const std::span others(apart, parts_.end());
  if (std::ranges::none_of(others, [&](const Part& part) { return part.area > least; })) return 0;
  const auto rest = std::partition(members.begin(), members.end(), [&](const Member& member) {
    return std::ranges::count(others, regions[member.node], &Part::region) > 0;
  });
  return rest - members.begin();
}

std::size_t Splitter::byMotion(std::span<Member> members, const Shape& shape,
                               const KeyFrameChains* keys) {
  constexpr float kSurelyOne = 0.8F;
  if (backward_ == nullptr) return 0;
  const float limit = 0.7F * shape.radius() + 3;
  Point sum;
  float count = 0;
  for (const Member& member : members) {
    Point& strayed = strayed_[member.node];
    strayed = (member.velocity - shape.velocity) * frames_;
    if (member.former == member.owner)
      strayed = strayed + strayedBefore_[backward_->target[member.node]] * keep_;
    if (strayed.dot(strayed) < 1e-6F) strayed = {};
    if (strayed.dot(strayed) < limit * limit) continue;
    sum = sum + strayed;
    ++count;
  }
  if (count < greater(0.15F * shape.area, 12) || sum.length() < 0.9F * limit * count) return 0;
  const Point mean = sum * (1 / count);
  const auto rest = std::partition(members.begin(), members.end(), [&](const Member& member) {
    return strayed_[member.node].dot(mean) > 0.25F * mean.dot(mean);
  });
  if (rest == members.end()) return 0;
  for (const Member& member : members) strayed_[member.node] = {};
  const TokenSample part(keys, {members.begin(), rest});
  if (part.sameAs(TokenSample(keys, {rest, members.end()})).value_or(0) > kSurelyOne) return 0;
  return rest - members.begin();
}

/// Returns the view that has the most tokens on the track, or null.
const KeyView* Splitter::findCells(std::span<const Member> members, const KeyFrame& key) {
  const KeyView* best = nullptr;
  cells_.clear();
  for (const auto& view : key.views) {
    byToken_.assign(view->result().tokens.size.area(), 0);
    const float node = 1 / (view->nodesPerToken() * view->nodesPerToken());
    std::size_t shown = 0;
    for (const Member& member : members) {
      const int token = tokenOf(member, key, *view);
      if (token >= 0) byToken_[token] += node;
      shown += token >= 0 ? 1 : 0;
    }
    const auto covered = [](float cover) { return cover > 0.25F; };
    if (2 * shown < members.size() ||
        std::ranges::count_if(byToken_, covered) <= std::ssize(cells_))
      continue;
    best = view.get();
    cells_.clear();
    for (int token = 0; token < std::ssize(byToken_); ++token) {
      if (covered(byToken_[token])) cells_.push_back({token, lesser(byToken_[token], 1)});
    }
  }
  return best;
}

/// Parts the cells in the two groups that are least alike, and returns the probability that those
/// are one object. It is 1 if either is too small to tell.
float Splitter::findSides(const KeyView& view) {
  constexpr int kRounds = 4;
  // A token's mean affinity to the cells on one side, or to all, and their cover.
  const auto affinity = [&](int token, float side) {
    std::array<float, 2> sums{0, 1e-6F};
    for (const Cell& cell : cells_) {
      if (cell.side * side < 0) continue;
      sums = {sums[0] + cell.cover * view.sameObject(token, cell.token), sums[1] + cell.cover};
    }
    return std::pair(sums[0] / sums[1], sums[1]);
  };
  // The most typical cell stands for one object, and those that are unlike it for the other.
  const Cell typical =
      std::ranges::max(cells_, {}, [&](const Cell& cell) { return affinity(cell.token, 0).first; });
  for (Cell& cell : cells_) cell.side = view.sameObject(typical.token, cell.token) > 0.5F ? 1 : -1;
  for (int round = 0; round < kRounds; ++round) {
    if (affinity(typical.token, -1).second < kLeastTokens / 2) return 1;
    for (int token = 0; token < std::ssize(byToken_); ++token)
      byToken_[token] = affinity(token, 1).first - affinity(token, -1).first;
    for (Cell& cell : cells_) cell.side = byToken_[cell.token] >= 0 ? 1 : -1;
  }
  const float one = affinity(typical.token, 1).second;
  const float other = affinity(typical.token, -1).second;
  if (lesser(one, other) < greater(kLeastTokens, kFragment * (one + other))) return 1;
  float same = 0;
  for (const Cell& cell : cells_)
    same += cell.side < 0 ? cell.cover / other * affinity(cell.token, 1).first : 0;
  return same;
}

std::size_t Splitter::byAffinity(std::span<Member> members, const KeyFrame& key, Track& track) {
  constexpr float kProof = 1.5F;  // Log-odds.
  const KeyView* view = findCells(members, key);
  if (view == nullptr) return 0;
  byToken_.resize(view->result().tokens.size.area());
  const float same = findSides(*view);
  track.twofold = greater(track.twofold + std::log((1.01F - same) / (same + 0.01F)), 0);
  if (track.twofold < kProof) return 0;
  track.twofold = 0;
  const auto rest = std::partition(members.begin(), members.end(), [&](const Member& member) {
    const int token = tokenOf(member, key, *view);
    return token >= 0 && byToken_[token] < 0;
  });
  return rest - members.begin();
}

}  // namespace govos
