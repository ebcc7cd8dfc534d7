// What a stream gives up when it is late. All of that is decided here.
#pragma once

#include <atomic>
#include <climits>
#include <cmath>

#include "base/seconds.h"
#include "base/stopwatch.h"

namespace govos {

/// How much work one frame gets.
enum class Effort {
  Full,
  Reduced,
  Halved,
};

/// The most that a frame gets with some effort. Each stage keeps to its part.
struct Allowance {
  int gridDivisor = 1;  ///< Of the resolution of the graph and of the flow.
  bool slowMotion = true;
  bool fineEdges = true;
  bool sam = true;
  bool glances = true;          ///< At small movers, beside a key frame's other views.
  bool waitsForTrunk = true;    ///< A stream that has once done without never waits again.
  int mostTokens = INT_MAX;     ///< Of a frame's views.
  Seconds leastKeyPeriod = 0;   ///< From one key frame to the next...
  Seconds leastHeadPeriod = 0;  ///< ...and between the frames that the head sees.
};

constexpr Allowance allowanceOf(Effort effort) {
  if (effort == Effort::Full) return {};
  return {.gridDivisor = effort == Effort::Halved ? 2 : 1,
          .slowMotion = false,
          .fineEdges = false,
          .sam = false,
          .glances = false,
          .waitsForTrunk = false,
          .mostTokens = 168,
          .leastKeyPeriod = 1.25F,
          .leastHeadPeriod = 0.1F};
}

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

/// Tells from the times at which a live stream's frames arrive whether they pile up before us.
class Backlog {
 public:
  /// In seconds.
  struct Arrival {
    double due;     ///< The frame's timestamp...
    double now;     ///< ...and the same clock's time.
    double waited;  ///< Since we were done with the frame before.
  };
  /// The seconds by which the pile is more than a passing one. Negative if it is less.
  double add(Arrival arrival);

 private:
  double lastDue_ = 0;
  double usualDelay_ = INFINITY;  // Of the source and the network, which is not ours to make up.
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
