#include "appearance/key_frame_chains.h"

#include "image/warp.h"

namespace govos {

int KeyFrame::tokenAt(const KeyView& view, int x, int y) const {
  const Rect nodes = view.nodes();
  const Size cells = view.result().tokens.size;
  const auto cellAt = [](int node, float shift, int start, int length, int count) {
    return static_cast<int>(std::floor((node - start + 0.5 + shift) * count / length));
  };
  const int column = cellAt(x, offset[0](x, y), nodes.x, nodes.width, cells.width);
  const int row = cellAt(y, offset[1](x, y), nodes.y, nodes.height, cells.height);
  const bool inside = column >= 0 && column < cells.width && row >= 0 && row < cells.height;
  return inside ? row * cells.width + column : -1;
}

bool allDone(std::span<const std::unique_ptr<KeyView>> views) {
  return std::ranges::all_of(views, [](const auto& view) { return view->done(); });
}

void KeyFrameChains::listReady() {
  constexpr Seconds kMemory = 0.2F;  // In which a key frame's weight falls to 1/e.
  ready_.clear();
  Seconds newest = 0;
  for (const KeyFrame& key : keys_) newest = key.ready ? key.age : newest;
  for (const KeyFrame& key : keys_) {
    if (!key.ready) break;
    for (const auto& view : key.views)
      ready_.push_back({&key, view.get(), keptOver(key.age - newest, kMemory)});
  }
}

Token KeyFrameChains::tokenAt(int x, int y) const {
  Token best;
  float most = 0;
  for (const ReadyView& one : ready_) {
    const float weight = one.weightAt(1);
    const int index = weight >= most ? one.key->tokenAt(*one.view, x, y) : -1;
    if (index >= 0) std::tie(best, most) = std::pair(Token{one.view, index}, weight);
  }
  return best;
}

void KeyFrameChains::advance(const Observation& frame, ThreadPool& pool) {
  constexpr std::size_t kMostReady = 3;  // One of the whole picture, and the close-ups after it.
  constexpr Seconds kOldest = 3;         // Chains are not to be believed over any longer.
  if (frame.pair == nullptr) keys_.clear();
  while (!keys_.empty() && keys_.front().ready &&
         (keys_.front().age > kOldest || (keys_.size() > kMostReady && keys_[kMostReady].ready))) {
    keys_.pop_front();
  }
  listReady();
  if (keys_.empty()) return;
  const VectorPlanes& flow = frame.pair->backward.flow;
  pool.run(2, [&](int part) {
    for (KeyFrame& key : keys_) {
      warp(key.offset[part], flow, warped_[part]);
      key.offset[part].generate(frame.grid(),
                                [&](int i) { return flow[part][i] + warped_[part][i]; });
    }
  });
  for (KeyFrame& key : keys_) {
    key.age += frame.interval;
    key.delay = std::max(key.delay - 1, 0);
  }
}

void KeyFrameChains::add(std::vector<std::unique_ptr<KeyView>> views, int delay, Size grid) {
  keys_.push_back(
      {.views = std::move(views), .offset = {Plane(grid), Plane(grid)}, .delay = delay});
}

const KeyFrame* KeyFrameChains::takeDue(bool wait) {
  const auto next =
      std::find_if(keys_.begin(), keys_.end(), [](const auto& key) { return !key.ready; });
  if (next == keys_.end() || next->delay > 0 || !(wait || allDone(next->views))) return nullptr;
  for (const auto& view : next->views) view->finish();
  next->ready = true;
  listReady();
  return &*next;
}

void KeyFrameChains::followEntries(const Observation& frame, Plane& entered) {
  const Size grid = frame.grid();
  if (frame.pair == nullptr) return entered.assign(grid, 0);
  const Link& backward = frame.pair->backward;
  Plane& before = warped_[0];
  backward.fetch(entered, before);
  const auto leadsInto = [](const VectorPlanes& offset, Rect view, int x, int y) {
    const float across = static_cast<float>(x - view.x) + 0.5F + offset[0](x, y);
    const float down = static_cast<float>(y - view.y) + 0.5F + offset[1](x, y);
    return across >= 0 && across <= static_cast<float>(view.width) && down >= 0 &&
           down <= static_cast<float>(view.height);
  };
  entered.assign(grid, 0);
  for (int y = 0, i = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x, ++i) {
      // An open chain has come from inside the picture.
      if (before[i] == 0 && backward.open[i] > 0) continue;
      const Seconds since = before[i] + frame.interval;
      const auto shows = [&](const ReadyView& one) {
        return one.key->age < since - frame.interval / 2 &&
               leadsInto(one.key->offset, one.view->nodes(), x, y);
      };
      if (!leadsInto(backward.flow, {0, 0, grid.width, grid.height}, x, y)) {
        entered[i] = frame.interval;
      } else if (before[i] > 0 && std::ranges::none_of(ready_, shows)) {
        entered[i] = since;
      }
    }
  }
}

}  // namespace govos
