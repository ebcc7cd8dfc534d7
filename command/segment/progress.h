#pragma once

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <string>
#include <utility>

namespace govos {

/// A progress bar on standard error, if that is a terminal.
class Progress {
 public:
  ~Progress() { clear(); }

  void clear() {
    if (std::exchange(shown_, false)) std::fputs("\r\033[K", stderr);
  }

  /// `share` is 0..1, or negative if the length is unknown.
  void show(long frames, double share) {
    const auto now = Clock::now();
    if (!terminal_ || frames == 0 || (shown_ && now - last_ < std::chrono::milliseconds(200)))
      return;
    last_ = now;
    shown_ = true;
    const double seconds = std::chrono::duration<double>(now - start_).count();
    std::fprintf(stderr, "\r\033[K%ld frames, %.0f frames/s", frames,
                 static_cast<double>(frames) / seconds);
    if (share <= 0) return;
    constexpr int kWidth = 30;
    share = std::min(share, 1.0);
    std::string bar(static_cast<std::size_t>(share * kWidth), '#');
    bar.resize(kWidth, '-');
    const auto left = static_cast<long>(seconds * (1 - share) / share);
    std::fprintf(stderr, " [%s] %3.0f%%, %ld:%02ld left", bar.c_str(), 100 * share, left / 60,
                 left % 60);
  }

 private:
  using Clock = std::chrono::steady_clock;
  bool terminal_ = isatty(STDERR_FILENO) != 0;
  bool shown_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_;
};

}  // namespace govos
