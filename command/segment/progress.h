#pragma once

#include <gst/gst.h>

#include <atomic>
#include <chrono>

namespace govos {

/// A progress bar on standard error, if that is a terminal. A whole shot is first read, then
/// outlined, and only then written, and each of those moves the bar.
class Progress {
 public:
  /// The shares of the time that those steps take. Writing has the rest.
  struct Weights {
    double reading = 0;
    double outlining = 0;
  };

  Progress();
  ~Progress() { clear(); }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// `length` is the input's, in nanoseconds, or 0 if that is unknown.
  void plan(std::int64_t length, Weights weights);
  /// These two may be called from any thread, with a frame's time.
  void noteRead(GstClockTime time) { read_ = secondsOf(time); }
  void noteWritten(GstClockTime time);
  /// That share of what has been read and not written.
  void noteOutlined(double share) { outlined_ = written_ + share * (read_ - written_); }
  [[nodiscard]] long frames() const { return frames_; }

  /// It draws a few times a second at most.
  void show();
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  static double secondsOf(GstClockTime time) {
    return GST_CLOCK_TIME_IS_VALID(time) ? static_cast<double>(time) / GST_SECOND : 0;
  }

  bool terminal_;
  bool shown_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_;
  double length_ = 0;
  Weights weights_;
  std::atomic<double> read_{0};
  double outlined_ = 0;
  std::atomic<double> written_{0};
  double share_ = 0;
  std::atomic<long> frames_{0};
};

}  // namespace govos
