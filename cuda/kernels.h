// The kernels. Each is a struct whose call operator is the work of one block. Blocks share nothing
// but sums, so they may run in any order, and the tests run this same code on the host.
//
// Those sums are in fixed point. Integer addition is associative, and a block reduces in a fixed
// order, so the masks are the same in every run.
#pragma once

// In angle brackets so that the tests can put their own ahead of ours.
#include <launch.cuh>

#include "backends/node_math.h"

namespace govos::kernels {

using Fixed = long long;
inline constexpr float kFixedOne = 1 << 24;

GOVOS_DEVICE inline Fixed toFixed(float value) {
  return llrintf(value * kFixedOne);
}

GOVOS_DEVICE inline float fromFixed(Fixed sum) {
  return static_cast<float>(sum) / kFixedOne;
}

/// For a kernel with a thread for each node.
inline int blocksFor(int nodes) {
  return (nodes + Block::kThreads - 1) / Block::kThreads;
}

/// A phase of such a kernel.
template <typename Work>
GOVOS_DEVICE void eachNode(const Block& block, int nodes, const Work& work) {
  block.each([&](int thread) {
    const int node = block.index() * Block::kThreads + thread;
    if (node < nodes) work(node);
  });
}

/// A phase in which one block shares out the items 0..count.
template <typename Work>
GOVOS_DEVICE void eachItem(const Block& block, int count, const Work& work) {
  block.each([&](int thread) {
    for (int item = thread; item < count; item += Block::kThreads) work(item);
  });
}

/// Likewise, and joins their ranges.
template <typename RangeOf>
GOVOS_DEVICE Range joinRanges(const Block& block, int count, const RangeOf& rangeOf) {
  return block.reduce(
      [&](int thread) {
        Range range{INFINITY, -INFINITY};
        for (int item = thread; item < count; item += Block::kThreads)
          range = joined(range, rangeOf(item));
        return range;
      },
      [](Range a, Range b) { return joined(a, b); });
}

/// A phase that stores one value.
template <typename T>
GOVOS_DEVICE void store(const Block& block, T value, T* target) {
  eachItem(block, 1, [&](int) { *target = value; });
}

/// A thread for each node.
struct ExtendChains {
  int count;
  std::array<ChainStep, 2 * std::size_t{kMaxRadius}> steps;
  GOVOS_DEVICE void operator()(const Block& block) const {
    eachNode(block, steps[0].grid.width * steps[0].grid.height, [&](int node) {
      for (int k = 0; k < count; ++k) extendChain(steps[k], node);
    });
  }
};

/// As many as fit a kernel's arguments. `incoming` has a plane for each, of zeros between steps.
struct Propagations {
  static constexpr std::size_t kMost = 5;
  std::array<Propagation, kMost> steps;
  Fixed* incoming;
};

/// A part for each step, and a thread for each node, like the next.
struct ScatterVotes {
  Propagations batch;
  GOVOS_DEVICE void operator()(const Block& block) const {
    const Propagation& step = batch.steps[block.part()];
    eachNode(block, step.nodes, [&](int node) {
      for (int k = 0; k < step.count; ++k) {
        const Neighbour& neighbour = step.neighbours[k];
        if (neighbour.inbound[node] == kEnded) continue;
        Block::add(batch.incoming, block.part() * step.nodes + neighbour.inbound[node],
                   toFixed(neighbour.weight * neighbour.labels[node]));
      }
    });
  }
};

struct GatherVotes {
  Propagations batch;
  GOVOS_DEVICE void operator()(const Block& block) const {
    const Propagation& step = batch.steps[block.part()];
    eachNode(block, step.nodes, [&](int node) {
      float votes = gatherVotes(step, node);
      if (step.symmetric) {
        Fixed& incoming = batch.incoming[block.part() * step.nodes + node];
        votes += fromFixed(incoming);
        incoming = 0;
      }
      step.votes[node] = votes;
    });
  }
};

/// The cells, and a sum for each of every family. The sums are zeros between steps.
struct CellSums {
  Cells cells;
  Fixed* sums;
  int pitch;

  [[nodiscard]] GOVOS_DEVICE int nodes() const { return cells.grid.width * cells.grid.height; }
  [[nodiscard]] GOVOS_DEVICE int indexOf(int family, int node) const {
    return family * pitch + cells.families[family].cells[node];
  }
  [[nodiscard]] GOVOS_DEVICE float of(int family, int node) const {
    return fromFixed(sums[indexOf(family, node)]);
  }
  GOVOS_DEVICE void clear(int node) const {
    for (int f = 0; f < cells.count; ++f) Block::clear(sums[indexOf(f, node)]);
  }
};

/// A thread for each node, like the next five.
struct CountCells {
  CellSums table;
  GOVOS_DEVICE void operator()(const Block& block) const {
    eachNode(block, table.nodes(), [&](int node) {
      for (int f = 0; f < table.cells.count; ++f) {
        const CellFamily& family = table.cells.families[f];
        family.cells[node] = cellOf(family, table.cells.grid.width, node);
        Block::add(table.sums, table.indexOf(f, node), toFixed(1));
      }
    });
  }
};

struct ShareCells {
  CellSums table;
  GOVOS_DEVICE void operator()(const Block& block) const {
    eachNode(block, table.nodes(), [&](int node) {
      for (int f = 0; f < table.cells.count; ++f) {
        const CellFamily& family = table.cells.families[f];
        family.shares[node] = family.weight / (table.of(f, node) + table.cells.ridge);
      }
    });
  }
};

struct ClearCells {
  CellSums table;
  GOVOS_DEVICE void operator()(const Block& block) const {
    eachNode(block, table.nodes(), [&](int node) { table.clear(node); });
  }
};

struct SumCells {
  CellSums table;
  const float* votes;
  GOVOS_DEVICE void operator()(const Block& block) const {
    eachNode(block, table.nodes(), [&](int node) {
      for (int f = 0; f < table.cells.count; ++f)
        Block::add(table.sums, table.indexOf(f, node), toFixed(votes[node]));
    });
  }
};

/// It also finds the range of each block's values.
struct FitCells {
  CellSums table;
  const float* votes;
  float* fitted;
  Range* ranges;
  GOVOS_DEVICE void operator()(const Block& block) const {
    const Cells& cells = table.cells;
    const int first = block.index() * Block::kThreads;
    const int left = table.nodes() - first;
    const Range range =
        joinRanges(block, left < Block::kThreads ? left : Block::kThreads, [&](int item) {
          const int node = first + item;
          float sum = 0;
          for (int f = 0; f < cells.count; ++f)
            sum += cells.families[f].shares[node] * (table.of(f, node) + cells.ridge * votes[node]);
          fitted[node] = sum;
          return Range{sum, sum};
        });
    store(block, range, ranges + block.index());
  }
};

/// Every block joins those ranges for itself, which saves a launch. It also clears the sums.
struct Sharpen {
  CellSums table;
  Sharpening step;
  const Range* ranges;
  int blocks;
  GOVOS_DEVICE void operator()(const Block& block) const {
    const Range range = joinRanges(block, blocks, [&](int k) { return ranges[k]; });
    eachNode(block, step.nodes, [&](int node) {
      sharpenNode(step, range.high, node);
      table.clear(node);
    });
  }
};

/// As many as fit a kernel's arguments.
struct Planes {
  static constexpr std::size_t kMost = 256;
  std::array<float*, kMost> planes;
};

/// A part of one block for each plane.
struct FindRanges {
  Planes batch;
  int nodes;
  Range* ranges;
  GOVOS_DEVICE void operator()(const Block& block) const {
    const float* plane = batch.planes[block.part()];
    store(block,
          joinRanges(block, nodes,
                     [&](int i) {
                       return Range{plane[i], plane[i]};
                     }),
          ranges + block.part());
  }
};

/// A part for each plane, and a thread for each node. The batch starts at `first` of `count`.
struct Normalise {
  Planes batch;
  Normalisation step;
  const Range* ranges;
  int first;
  int count;
  GOVOS_DEVICE void operator()(const Block& block) const {
    const Range range = step.together ? joinRanges(block, count, [&](int k) { return ranges[k]; })
                                      : ranges[first + block.part()];
    eachNode(block, step.nodes, [&](int node) {
      normaliseNode(step, rescalingOf(step, range), batch.planes[block.part()], node);
    });
  }
};

/// A block for each of F's columns: that column times `x`. With no `x`, a block for each entry of
/// the lower triangle of F'F.
struct Multiply {
  Features features;
  const float* x;
  bool accumulate;
  double* sums;
  GOVOS_DEVICE void operator()(const Block& block) const {
    int row = 0;
    int column = block.index();
    while (x == nullptr && column > row) column -= ++row;
    const Column a = features.columns[column];
    const Column b = x != nullptr ? Column{x, nullptr} : features.columns[row];
    const double total = block.reduce(
        [&](int thread) {
          float sum = 0;
          for (int node = thread; node < features.nodes; node += Block::kThreads)
            sum += featureOf(a, node) * featureOf(b, node);
          return static_cast<double>(sum);
        },
        [](double left, double right) { return left + right; });
    double* sum = sums + row * features.count + column;
    eachItem(block, 1, [&](int) { *sum = accumulate ? *sum + total : total; });
  }
};

GOVOS_DEVICE inline double pivotOf(const double* matrix, int count, int k) {
  return fmax(matrix[k * count + k], 1e-12);
}

/// One block. Cholesky's factorisation without the roots, in place: the diagonal becomes D, and the
/// entries below it LD. cuSOLVER would be a library that the plugin could not load without.
struct Factorise {
  int count;
  double ridge;
  double* matrix;
  GOVOS_DEVICE void operator()(const Block& block) const {
    const auto at = [&](int row, int column) -> double& { return matrix[row * count + column]; };
    eachItem(block, count, [&](int k) { at(k, k) = regularised(at(k, k), ridge); });
    for (int k = 0; k + 1 < count; ++k) {
      const int side = count - k - 1;
      eachItem(block, side * side, [&](int item) {
        const int row = k + 1 + item / side;
        const int column = k + 1 + item % side;
        if (column <= row)
          at(row, column) -= at(row, k) * at(column, k) / pivotOf(matrix, count, k);
      });
    }
  }
};

/// A thread for each node. Every block first solves for the few weights, which saves a launch.
struct Project {
  Features features;
  Projection step;

  struct Solution {
    std::array<double, kMaxColumns> rest;
    std::array<float, kMaxColumns> weights;
  };

  GOVOS_DEVICE void operator()(const Block& block) const {
    Solution& solution = block.shared<Solution>();
    const int count = features.count;
    const auto share = [&](int k) { return solution.rest[k] / pivotOf(step.factor, count, k); };
    eachItem(block, count, [&](int k) { solution.rest[k] = step.moments[k]; });
    for (int k = 0; k + 1 < count; ++k) {
      eachItem(block, count - k - 1, [&](int item) {
        const int row = k + 1 + item;
        solution.rest[row] -= step.factor[row * count + k] * share(k);
      });
    }
    for (int k = count - 1; k > 0; --k) {
      eachItem(block, k,
               [&](int row) { solution.rest[row] -= step.factor[k * count + row] * share(k); });
    }
    eachItem(block, count, [&](int k) { solution.weights[k] = static_cast<float>(share(k)); });
    eachNode(block, features.nodes,
             [&](int node) { projectNode(features, step, solution.weights.data(), node); });
  }
};

}  // namespace govos::kernels
