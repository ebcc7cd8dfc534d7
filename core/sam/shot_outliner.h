#pragma once

#include <functional>

#include "sam/follower.h"
#include "tracks/record_store.h"

namespace govos {

/// Is told the share of some work that is done, and returns whether the rest is wanted.
using ProgressWatcher = std::function<bool(double)>;

/// Outlines the tracks of one whole shot, each forward and backward from its best frame.
class ShotOutliner {
 public:
  ShotOutliner(const Sam& sam, Records shot, const ProgressWatcher& watcher, ThreadPool& pool)
      : sam_(sam), shot_(shot), watcher_(watcher), pool_(pool), crowding_(shot.size()) {}

  void outlineMovers();
  /// Follows `objects` from the first frame, and adds those of the shot's prompts to them.
  void outlineChoice(std::vector<FollowedObject>& objects);

 private:
  /// The frames first..last, inclusive.
  struct Stretch {
    std::size_t first;
    std::size_t last;
  };
  struct Life : Stretch {
    int slot;
    Sighting sighting;
    float area = 0;   // The sum over its frames.
    float trust = 0;  // That of its best anchor, once it is outlined.
  };

  [[nodiscard]] std::vector<Life> findLives() const;
  [[nodiscard]] Stretch reachOf(const Life& life) const;
  [[nodiscard]] std::optional<std::vector<std::size_t>> openFramesOf(const Life& life) const;
  void outline(Life& life, float rival);
  [[nodiscard]] std::vector<Candidate> candidatesAmong(std::span<const std::size_t> frames,
                                                       int slot) const;
  void followBothWays(Follower& follower, std::size_t start, Stretch reach, const Life& life);
  void follow(Follower& follower, std::size_t start, std::size_t end, const Life& life);
  void drawBetween(std::span<const Plane> carried, std::size_t key, int step, const Plane& seen,
                   const Life& life);
  bool goOn(double frames);

  const Sam& sam_;
  Records shot_;
  const ProgressWatcher& watcher_;
  ThreadPool& pool_;
  std::vector<int> crowding_;  // The objects that have been followed through each frame.
  double planned_ = 0;         // Frames, for all objects together...
  double done_ = 0;            // ...those of them that are done...
  double limit_ = 0;           // ...and the most that are, before the next object.
  bool wanted_ = true;
};

}  // namespace govos
