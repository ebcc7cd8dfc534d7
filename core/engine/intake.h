#pragma once

#include <vector>

#include "frame/continuity.h"
#include "frame/observation.h"
#include "govos/frame.h"
#include "govos/settings.h"
#include "image/picture_reader.h"

namespace govos {

/// Brings the engine's input to the working size, and holds it until the graph takes it.
class Intake {
 public:
  /// At most `hold` frames wait while the next is read.
  Intake(int hold, ThreadPool& pool) : pool_(pool), ring_(hold + 2) {}

  /// Reads the next picture, which is not admitted yet.
  void readPicture(const Picture& picture, Size grid);
  /// Whether it shows the last admitted one again.
  bool repeats() { return repeats_.repeats(at(admitted_).snapshot, at(admitted_ - 1).snapshot); }
  /// Reads its flow. False if that fails to join it to the last one.
  bool readFlow(const Frame& frame);
  /// Reads its priors, and lets it wait. The result is valid until the next call.
  Observation& admit(std::span<const Picture> priors, const Plane* ignored, const Pick* pick,
                     bool linked);

  /// The flow that was read last, before its frame is admitted...
  const Pair& pendingPair() { return at(admitted_).pair; }
  /// ...and after.
  const Pair& newestPair() { return at(admitted_ - 1).pair; }

  /// The oldest frame that waits. It is valid until the next picture is read.
  const Observation& take() { return at(taken_++).observation; }
  void discard() { taken_ = admitted_; }

 private:
  struct Entry {
    Snapshot snapshot;
    Pair pair;
    std::array<Plane, kMaxPriors> priors;
    std::array<const Plane*, kMaxPriors> given{};
    Plane ignored;
    Pick pick;
    Observation observation;
  };

  Entry& at(std::uint64_t number) { return ring_[number % ring_.size()]; }

  ThreadPool& pool_;
  std::vector<Entry> ring_;  // Those that wait, the one before them, and the one being read.
  std::uint64_t admitted_ = 1;
  std::uint64_t taken_ = 1;
  PictureReader reader_;
  Plane luma_;
  RepeatFinder repeats_;
  PairReader pairReader_;
  std::array<PictureReader, kMaxPriors> priorReaders_;
};

}  // namespace govos
