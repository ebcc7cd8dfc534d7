#pragma once

#include <list>

#include "tracks/record_store.h"

namespace govos {

/// The frames between push and pull. Each is first held, then in the graph, then settled, and at
/// last pulled, once for itself and once for each of its repeats. They pass each step in their
/// order.
class Timeline {
 public:
  /// A new frame, which is held. What the record had before is to be overwritten.
  FrameRecord& append();
  /// The newest frame has come again.
  void repeat();
  /// Forgets every frame.
  void clear();

  /// Moves the oldest held frame into the graph, if `hold` frames have come after it. Otherwise
  /// null.
  FrameRecord* release(int hold);
  /// Whether a frame has waited for `lookahead` others, and is not settled.
  [[nodiscard]] bool overdue(int lookahead) const;
  /// Whether the graph lacks that frame, or the next one, whose flow it needs.
  [[nodiscard]] bool overdueFrameIsHeld() const;
  /// Marks the oldest frame in the graph as settled, and returns it for its labels.
  FrameRecord& settle();
  /// That frame's planes may now go to disk, once those of such frames take more than `budget`.
  void store(FrameRecord& record, std::size_t budget);
  [[nodiscard]] int framesInGraph() const { return inGraph_; }
  /// The oldest frame in the graph, or null.
  [[nodiscard]] const FrameRecord* oldestUnsettled() const;

  /// The unsettled frames, once settled, cannot be pulled until stopWithholding().
  void withhold();
  /// Lets them go, and returns them with the frame that follows them. Empty if there are none.
  Records stopWithholding();

  [[nodiscard]] bool ready() const;
  struct Pulled {
    FrameRecord& record;
    bool again;  ///< It is a repeat.
  };
  /// The frames that are to be finished before the next pull: its own, or all that are ready of a
  /// whole shot. Each is given once. The list is valid until the next call.
  Records takeUnfinished();
  /// The record is valid until the next pull.
  Pulled pull();
  /// Whether a frame that makes a choice has still to be pulled.
  [[nodiscard]] bool holdsChoice() const;

 private:
  struct Entry {
    FrameRecord record;
    std::int64_t arrival = 0;  // The number of frames pushed before it.
    int unpulled = 0;
    bool settled = false;
    bool withheld = false;
    bool finished = false;
    bool drawn = false;
  };

  // Entries move between the two lists, so that a steady stream allocates none.
  std::list<Entry> entries_;
  std::list<Entry> spare_;
  std::list<Entry>::iterator unsettled_ = entries_.end();
  std::list<Entry>::iterator held_ = entries_.end();
  std::vector<FrameRecord*> unfinished_;
  std::vector<FrameRecord*> withheld_;
  RecordStore store_;
  std::int64_t pushed_ = 0;
  int inGraph_ = 0;
};

}  // namespace govos
