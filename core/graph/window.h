#pragma once

#include <vector>

#include "frame/link.h"
#include "govos/frame.h"
#include "graph/backend.h"

namespace govos {

enum Direction { Behind = -1, Ahead = 1 };

/// The frames of a shot that are still needed, and their chains, in the back end's memory.
/// Frames are numbered from the start of the shot.
class Window {
 public:
  struct Layout {
    Size grid;
    int radius = 0;
    double sigma = 0;
    int inputs = 0;       ///< Planes that a method uploads for each frame.
    int workPlanes = 0;   ///< Further planes of its own, numbered after those.
    int workDoubles = 0;  ///< And numbers.
    bool stopAtOcclusions = true;
  };

  Window(Backend& backend, const Layout& layout, StageTimes& times);

  /// Uploads a frame and extends every chain that reaches it. `pair` joins it to the frame before,
  /// and is null for a shot's first frame, which empties the window.
  /// Only the nodes of `worked` get chains and votes, or all if that is empty.
  void add(const Pair* pair, std::span<const Plane* const> inputs, NodeSpan worked = {});
  [[nodiscard]] NodeSpan worked(int frame) const { return slots_.at(frame - first_).worked; }

  /// The frames before `frame` get no more votes, and keep only their links and inputs.
  void retireBefore(int frame);
  /// Gives up the frames that no chain from `frame` or later can reach.
  void releaseBefore(int frame);

  [[nodiscard]] int newest() const { return first_ + static_cast<int>(slots_.size()) - 1; }
  [[nodiscard]] bool holds(int frame) const { return frame >= first_ && frame <= newest(); }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] std::size_t frameBytes() const;

  /// One of the method's planes.
  [[nodiscard]] float* plane(int frame, int index) const;
  [[nodiscard]] double* doubles(int frame) const;
  /// Where the frame's chains are after `steps` steps.
  [[nodiscard]] int* chain(int frame, Direction direction, int steps) const;
  /// Of the link that leaves the frame: 0 is the flow's x, 1 its y, and 2 says where it is open.
  [[nodiscard]] const float* link(int frame, Direction direction, int part) const;

  /// Propagates the method's plane `labels` from all frames within the radius to `votes`, which
  /// has a plane for each frame from `first` on. Each starts with its frame's first worked node.
  void propagate(int first, int labels, bool symmetric, std::span<float* const> votes);

 private:
  struct Slot {
    Backend::Memory inputs;
    Backend::Memory work;  // Null once the frame is retired.
    NodeSpan worked;
  };

  [[nodiscard]] std::size_t inputBytes() const;
  Backend::Memory take(std::vector<Backend::Memory>& spare, std::size_t bytes);
  [[nodiscard]] float* slotPlane(int frame, int index) const;
  [[nodiscard]] ChainStep chainStep(int frame, Direction direction, int steps) const;
  [[nodiscard]] Propagation propagation(int frame, int labels, bool symmetric) const;

  Backend& backend_;
  Layout layout_;
  StageTimes& times_;
  int pitch_;
  int chainPlanes_;  // The index of the first.
  int first_ = 0;
  std::vector<Slot> slots_;
  std::vector<Backend::Memory> spareInputs_;
  std::vector<Backend::Memory> spareWork_;
  std::vector<const Plane*> uploads_;
  std::vector<ChainStep> chainSteps_;
  std::vector<Propagation> propagations_;
};

}  // namespace govos
