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

}  // namespace govos
