// What a stream gives up when it is late. All of that is decided here.
#pragma once

#include <atomic>

#include "base/seconds.h"
#include "base/stopwatch.h"

namespace govos {

/// How much work one frame gets.
enum class Effort {
  Full,
  Reduced,  ///< Few key frames, no waiting for them, and no fine edges.
  Halved,   ///< The same, at half the resolution.
};

/// Says for how long a stream counts as late after QoS has reported a late frame. Each return to
/// full work that makes it late again costs a frame, so the next one is put off twice as long.
class LatenessTimer {
 public:
  /// From any thread.
  void noteLateness() { reported_ = true; }
  /// Once for each frame, on the streaming thread.
  bool isLate(Seconds interval);

 private:
  std::atomic<bool> reported_{false};
  Seconds period_ = 0;
  Seconds left_ = 0;  // Negative: the time since it ended.
};

/// Chooses each frame's effort. Skipping frames doesn't save a stream in which the work on a single
/// one takes longer than the sink waits, so then the resolution is halved.
class EffortControl {
 public:
  /// Does a frame's work, and notes its time.
  template <typename Work>
  void time(const Work& work) {
    double seconds = 0;
    {
      const Stopwatch stopwatch(seconds);
      work();
    }
    noteWork(seconds);
  }
  /// What a frame took, at the present effort.
  void noteWork(double seconds);

  /// Only a stream that is `late` gives up anything. Its resolution comes back when a frame's work
  /// would fit well into `budget` seconds.
  Effort choose(bool late, double budget);

 private:
  double last_ = 0;
  double usual_ = 0;
  bool halved_ = false;
};

}  // namespace govos
