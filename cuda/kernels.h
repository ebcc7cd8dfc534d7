// The kernels. Each is a struct whose call operator is the work of one thread. Threads share
// nothing but atomics, so they may run in any order, and the tests run this same code on the host.
//
// Sums that threads make together are in fixed point. Integer addition is associative, so the
// masks are the same in every run.
#pragma once

#include <cuda/atomic>

#include "backends/node_math.h"

#ifdef __CUDACC__
#define GOVOS_THREAD __device__
#else
#define GOVOS_THREAD
#endif

namespace govos::kernels {

using Fixed = long long;
inline constexpr float kFixedOne = 1 << 24;
/// The threads that share a sum or a range over all nodes. Each takes every kStrands-th node, so
/// that neighbouring threads read neighbouring memory.
inline constexpr int kStrands = 256;

template <typename T>
GOVOS_THREAD inline auto shared(T& value) {
  return cuda::atomic_ref<T, cuda::thread_scope_device>(value);
}

GOVOS_THREAD inline void addFixed(Fixed& sum, float value) {
  shared(sum).fetch_add(llrintf(value * kFixedOne), cuda::memory_order_relaxed);
}

GOVOS_THREAD inline float fromFixed(Fixed sum) {
  return static_cast<float>(sum) / kFixedOne;
}

/// One thread for each node.
struct ExtendChains {
  ChainStep step;
  GOVOS_THREAD void operator()(int node) const { extendChain(step, node); }
};

/// One thread for each node.
struct ScatterVotes {
  Propagation step;
  Fixed* incoming;
  GOVOS_THREAD void operator()(int node) const {
    for (int k = 0; k < step.count; ++k) {
      const Neighbour& neighbour = step.neighbours[k];
      const int reached = neighbour.inbound[node];
      if (reached != kEnded) addFixed(incoming[reached], neighbour.weight * neighbour.labels[node]);
    }
  }
};

/// One thread for each node. It also collects what was scattered, and leaves zeros there.
struct GatherVotes {
  Propagation step;
  Fixed* incoming;
  GOVOS_THREAD void operator()(int node) const {
    float votes = gatherVotes(step, node);
    if (step.symmetric) {
      votes += fromFixed(incoming[node]);
      incoming[node] = 0;
    }
    step.votes[node] = votes;
  }
};

/// A sum for every cell of every family. It holds zeros between steps.
struct CellSums {
  Fixed* sums;
  int pitch;
  [[nodiscard]] GOVOS_THREAD Fixed& of(const Cells& cells, int family, int node) const {
    return sums[family * pitch + cells.families[family].cells[node]];
  }
};

/// One thread for each node, like the next four.
struct CountCells {
  Cells cells;
  CellSums table;
  GOVOS_THREAD void operator()(int node) const {
    for (int f = 0; f < cells.count; ++f) {
      cells.families[f].cells[node] = cellOf(cells.families[f], cells.grid.width, node);
      addFixed(table.of(cells, f, node), 1);
    }
  }
};

struct ShareCells {
  Cells cells;
  CellSums table;
  GOVOS_THREAD void operator()(int node) const {
    for (int f = 0; f < cells.count; ++f) {
      const CellFamily& family = cells.families[f];
      family.shares[node] = family.weight / (fromFixed(table.of(cells, f, node)) + cells.ridge);
    }
  }
};

struct SumCells {
  Cells cells;
  CellSums table;
  const float* votes;
  GOVOS_THREAD void operator()(int node) const {
    for (int f = 0; f < cells.count; ++f) addFixed(table.of(cells, f, node), votes[node]);
  }
};

struct FitCells {
  Cells cells;
  CellSums table;
  const float* votes;
  float* fitted;
  GOVOS_THREAD void operator()(int node) const {
    float sum = 0;
    for (int f = 0; f < cells.count; ++f) {
      const float total = fromFixed(table.of(cells, f, node));
      sum += cells.families[f].shares[node] * (total + cells.ridge * votes[node]);
    }
    fitted[node] = sum;
  }
};

struct ClearCells {
  Cells cells;
  CellSums table;
  GOVOS_THREAD void operator()(int node) const {
    for (int f = 0; f < cells.count; ++f) {
      shared(table.of(cells, f, node)).store(0, cuda::memory_order_relaxed);
    }
  }
};

/// kStrands threads.
struct RangeOfStrands {
  int nodes;
  const float* plane;
  Range* strands;
  GOVOS_THREAD void operator()(int strand) const {
    Range range{plane[0], plane[0]};
    for (int node = strand; node < nodes; node += kStrands) {
      range = {fminf(range.low, plane[node]), fmaxf(range.high, plane[node])};
    }
    strands[strand] = range;
  }
};

/// One thread.
struct JoinRanges {
  const Range* strands;
  bool accumulate;
  Range* result;
  GOVOS_THREAD void operator()(int /*thread*/) const {
    Range range = accumulate ? *result : strands[0];
    for (int strand = 0; strand < kStrands; ++strand) {
      range = {fminf(range.low, strands[strand].low), fmaxf(range.high, strands[strand].high)};
    }
    *result = range;
  }
};

/// One thread for each node.
struct Sharpen {
  Sharpening step;
  const Range* range;
  GOVOS_THREAD void operator()(int node) const { sharpenNode(step, range->high, node); }
};

/// One thread for each node.
struct Normalise {
  Normalisation step;
  GOVOS_THREAD void operator()(int node) const { normaliseNode(step, rescalingOf(step), node); }
};

/// kStrands threads for each of F's columns: their parts of that column times `x`, or with no `x`,
/// for each pair of columns.
struct MultiplyStrands {
  Features features;
  const float* x;
  float* strands;
  GOVOS_THREAD void operator()(int thread) const {
    const int entry = thread / kStrands;
    const Column a = features.columns[entry % features.count];
    const Column b = x != nullptr ? Column{x, nullptr} : features.columns[entry / features.count];
    float sum = 0;
    for (int node = thread % kStrands; node < features.nodes; node += kStrands) {
      sum += featureOf(a, node) * featureOf(b, node);
    }
    strands[thread] = sum;
  }
};

/// One thread for each of those products.
struct JoinStrands {
  const float* strands;
  bool accumulate;
  double* sums;
  GOVOS_THREAD void operator()(int entry) const {
    double sum = accumulate ? sums[entry] : 0;
    for (int strand = 0; strand < kStrands; ++strand) sum += strands[entry * kStrands + strand];
    sums[entry] = sum;
  }
};

/// One thread. A Cholesky factorisation, in place. The matrix has a few dozen rows, and cuSOLVER
/// would be a library that the plugin could not load without.
struct Factorise {
  int count;
  double ridge;
  double* matrix;
  GOVOS_THREAD void operator()(int /*thread*/) const {
    for (int row = 0; row < count; ++row) {
      double* own = matrix + row * count;
      own[row] = regularised(own[row], ridge);
      for (int column = 0; column <= row; ++column) {
        const double* other = matrix + column * count;
        double rest = own[column];
        for (int k = 0; k < column; ++k) rest -= own[k] * other[k];
        own[column] = column < row ? rest / other[column] : sqrt(fmax(rest, 1e-12));
      }
    }
  }
};

/// One thread. Forward and back substitution.
struct Solve {
  int count;
  const double* factor;
  const double* moments;
  double* work;
  float* weights;
  GOVOS_THREAD void operator()(int /*thread*/) const {
    for (int row = 0; row < count; ++row) {
      double rest = moments[row];
      for (int k = 0; k < row; ++k) rest -= factor[row * count + k] * work[k];
      work[row] = rest / factor[row * count + row];
    }
    for (int row = count - 1; row >= 0; --row) {
      double rest = work[row];
      for (int k = row + 1; k < count; ++k) rest -= factor[k * count + row] * work[k];
      work[row] = rest / factor[row * count + row];
      weights[row] = static_cast<float>(work[row]);
    }
  }
};

/// One thread for each node.
struct Project {
  Features features;
  Projection step;
  GOVOS_THREAD void operator()(int node) const { projectNode(features, step, node); }
};

}  // namespace govos::kernels
