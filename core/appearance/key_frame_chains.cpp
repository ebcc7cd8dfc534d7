#include "appearance/key_frame_chains.h"

#include "image/warp.h"

namespace govos {

void KeyFrameChains::advance(const Observation& frame, ThreadPool& pool) {
  constexpr std::size_t kMostReady = 3;  // One of the whole picture, and the close-ups after it.
  constexpr Seconds kOldest = 3;         // Chains are not to be believed over any longer.
  if (frame.pair == nullptr) return keys_.clear();
  while (!keys_.empty() && keys_.front().ready &&
         (keys_.front().age > kOldest || (keys_.size() > kMostReady && keys_[kMostReady].ready))) {
    keys_.pop_front();
  }
  const VectorPlanes& flow = frame.pair->backward.flow;
  pool.run(2, [&](int part) {
    for (ChainedKeyFrame& key : keys_) {
      warp(key.offset[part], flow, warped_[part]);
      key.offset[part].generate(frame.grid(),
                                [&](int i) { return flow[part][i] + warped_[part][i]; });
    }
  });
  for (ChainedKeyFrame& key : keys_) {
    key.age += frame.interval;
    key.delay = std::max(key.delay - 1, 0);
  }
}

void KeyFrameChains::add(std::unique_ptr<KeyFrame> key, int delay, Size grid) {
  keys_.push_back({.frame = std::move(key), .offset = {Plane(grid), Plane(grid)}, .delay = delay});
}

const ChainedKeyFrame* KeyFrameChains::takeDue(bool wait) {
  const auto next =
      std::find_if(keys_.begin(), keys_.end(), [](const auto& key) { return !key.ready; });
  if (next == keys_.end() || next->delay > 0 || !(wait || next->frame->done())) return nullptr;
  next->frame->finish();
  next->ready = true;
  return &*next;
}

void KeyFrameChains::findEntered(Size grid, Plane& entered) const {
  entered.assign(grid, 0);
  if (keys_.empty() || !keys_.front().ready) return;
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x) {
      const auto wasIn = [&](const ChainedKeyFrame& key, Rect view) {
        const float across = static_cast<float>(x - view.x) + 0.5F + key.offset[0](x, y);
        const float down = static_cast<float>(y - view.y) + 0.5F + key.offset[1](x, y);
        return across >= 0 && across <= static_cast<float>(view.width) && down >= 0 &&
               down <= static_cast<float>(view.height);
      };
      if (wasIn(keys_.front(), {0, 0, grid.width, grid.height})) continue;
      const bool shown = std::any_of(keys_.begin(), keys_.end(), [&](const ChainedKeyFrame& key) {
        return key.ready && wasIn(key, key.frame->nodes());
      });
      entered(x, y) = shown ? 0 : 1;
    }
  }
}

}  // namespace govos
