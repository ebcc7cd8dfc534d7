#pragma once

#include "frame/snapshot.h"
#include "image/resample.h"

namespace govos {

/// Where each node of one frame goes in a neighbouring frame.
struct Link {
  VectorPlanes flow;    ///< In nodes; 0 where it is unknown.
  Plane known;          ///< 1 or 0.
  PlaneOf<int> target;  ///< The nearest node to where the flow leads, within the grid.
  Plane open;           ///< 1 where a chain may pass: the flow stays inside and comes back.

  /// Sets `result` to the neighbour's values, as seen from this frame.
  void fetch(const Plane& values, Plane& result) const {
    result.generate(values.size(), [&](int i) { return values[target[i]]; });
  }
  /// Sets `target` by the flow.
  void findTargets();
  /// Becomes the opposite of a link, without `known`. Where no chain arrives, the flow is taken to
  /// be the opposite of that which leaves the same place.
  void invert(const Link& opposite);
};

/// Two consecutive frames, as the graph sees them.
struct Pair {
  Link forward;   ///< From the earlier frame's nodes.
  Link backward;  ///< From the later frame's nodes.
};

/// Brings flow fields of any size to the grid.
class PairReader {
 public:
  void read(const FlowField& forward, const FlowField& backward, Size grid, Pair& pair,
            ThreadPool& pool);

 private:
  std::array<Resampler, 2> resamplers_;
};

}  // namespace govos
