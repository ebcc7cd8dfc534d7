#include "segment/progress.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <string>
#include <utility>

namespace govos {

Progress::Progress() : terminal_(isatty(STDERR_FILENO) != 0) {}

void Progress::plan(std::int64_t length, Weights weights) {
  length_ = secondsOf(length);
  weights_ = weights;
}

void Progress::noteWritten(GstClockTime time) {
  written_ = secondsOf(time);
  ++frames_;
}

void Progress::clear() {
  if (std::exchange(shown_, false)) std::fputs("\r\033[K", stderr);
}

void Progress::show() {
  const auto now = Clock::now();
  if (!terminal_ || (frames_ == 0 && read_ == 0) ||
      (shown_ && now - last_ < std::chrono::milliseconds(200)))
    return;
  last_ = now;
  shown_ = true;
  const double seconds = std::chrono::duration<double>(now - start_).count();
  std::fprintf(stderr, "\r\033[K%ld frames, %.0f frames/s", frames(),
               static_cast<double>(frames_) / seconds);
  if (length_ <= 0) return;
  const double done = written_ + weights_.reading * std::max(read_ - written_, 0.0) +
                      weights_.outlining * std::max(outlined_ - written_, 0.0);
  share_ = std::clamp(done / length_, share_, 1.0);
  if (share_ == 0) return;
  constexpr int kWidth = 30;
  std::string bar(static_cast<std::size_t>(share_ * kWidth), '#');
  bar.resize(kWidth, '-');
  const auto left = static_cast<long>(seconds * (1 - share_) / share_);
  std::fprintf(stderr, " [%s] %3.0f%%, %ld:%02ld left", bar.c_str(), 100 * share_, left / 60,
               left % 60);
}

}  // namespace govos
