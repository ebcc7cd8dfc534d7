#pragma once

#include <algorithm>
#include <atomic>

namespace govos {

/// Decides for how long to shed work after QoS has reported a late frame. Each return to full work
/// that makes the stream late again costs a frame, so the next one is put off twice as long.
class Haste {
 public:
  /// From any thread.
  void noteLateness() { late_ = true; }

  /// For each frame, on the streaming thread.
  bool hurried() {
    if (late_.exchange(false)) {
      if (left_ <= 0) spell_ = std::clamp(-left_ < spell_ ? 2 * spell_ : 0, kShortest, kLongest);
      left_ = spell_;
    }
    left_ = std::max(left_ - 1, -kLongest);
    return left_ > 0;
  }

 private:
  static constexpr int kShortest = 120;  // Frames.
  static constexpr int kLongest = 16 * kShortest;

  std::atomic<bool> late_{false};
  int spell_ = 0;
  int left_ = 0;  // Negative: the frames since it ended.
};

}  // namespace govos
