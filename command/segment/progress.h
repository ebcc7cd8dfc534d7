#pragma once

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

  /// `seconds` is the input's length, or 0 if that is unknown.
  void plan(double seconds, Weights weights);
  void noteRead(double seconds) { read_ = seconds; }
  /// That share of what has been read and not written.
  void noteOutlined(double share) { outlined_ = written_ + share * (read_ - written_); }
  void noteWritten(double seconds);

  /// It draws a few times a second at most.
  void show();
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  bool terminal_;
  bool shown_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_;
  double length_ = 0;
  Weights weights_;
  double read_ = 0;
  double outlined_ = 0;
  double written_ = 0;
  double share_ = 0;
  long frames_ = 0;
};

}  // namespace govos
