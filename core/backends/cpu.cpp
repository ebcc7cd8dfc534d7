#include <algorithm>
#include <vector>

#include "backends/host.h"
#include "backends/vector_kernels.h"

namespace govos {
namespace {

constexpr int kBands = ThreadPool::kBands;

/// Calls visit(node) for every node, taking turns between four distant runs. Neighbouring nodes
/// mostly share a cell, and adding to one address twice in a row makes the processor wait.
template <typename Visit>
void interleaved(int nodes, const Visit& visit) {
  const int quarter = nodes / 4;
  for (int node = 0; node < quarter; ++node) {
    for (int run = 0; run < 4; ++run) visit(run * quarter + node);
  }
  for (int node = 4 * quarter; node < nodes; ++node) visit(node);
}

class VectorBackend final : public HostBackend {
 public:
  explicit VectorBackend(ThreadPool& pool) : pool_(pool) {}

  [[nodiscard]] const char* name() const override { return "cpu"; }

  void upload(std::span<const Plane* const> planes, float* target) override {
    const int nodes = planes.front()->area();
    inBands(nodes, [&](int, NodeSpan span) {
      for (std::size_t k = 0; k < planes.size() && span.first < span.last; ++k) {
        std::copy(planes[k]->data() + span.first, planes[k]->data() + span.last,
                  target + k * padToVectors(nodes) + span.first);
      }
    });
  }

  void download(const float* source, std::span<Plane* const> planes) override {
    const int nodes = planes.front()->area();
    inBands(nodes, [&](int, NodeSpan span) {
      for (std::size_t k = 0; k < planes.size() && span.first < span.last; ++k) {
        std::copy_n(source + k * padToVectors(nodes) + span.first, span.last - span.first,
                    planes[k]->data() + span.first);
      }
    });
  }

  void extendChains(std::span<const ChainStep> steps) override {
    inBands(steps.front().grid.area(), [&](int, NodeSpan span) {
      for (const ChainStep& step : steps) {
        kernels_.extendChains(step,
                              {std::max(span.first, step.nodes.first / kVectorPad * kVectorPad),
                               std::min(span.last, padToVectors(step.nodes.last))});
      }
    });
  }

  void vote(const Propagation& step) override {
    inBands(step.nodes, [&](int, NodeSpan span) { kernels_.gatherVotes(step, span); });
    if (step.symmetric) scatterVotes(step);
  }

  void assignCells(const Cells& cells) override {
    pool_.run(cells.count, [&](int f) { assignFamily(cells, cells.families[f], tables_[f]); });
    inBands(cells.grid.area(), [&](int band, NodeSpan span) {
      fetchTotals(band, cells.count);
      for (int f = 0; f < cells.count; ++f) {
        const CellFamily& family = cells.families[f];
        kernels_.lookUp(tables_[f].totals.data(), family.cells, span, family.shares);
      }
    });
  }

  void fitCells(const Cells& cells, const float* votes, float* fitted) override {
    const int nodes = cells.grid.area();
    std::array<const float*, kMaxFamilies> totals{};
    pool_.run(cells.count, [&](int f) {
      Table& table = tables_[f];
      float* sums = table.totals.data();
      std::fill_n(sums, table.mostCells, 0.0F);
      const int* cell = cells.families[f].cells;
      interleaved(nodes, [&](int node) { sums[cell[node]] += votes[node]; });
      totals[f] = sums;
    });
    inBands(nodes, [&](int band, NodeSpan span) {
      fetchTotals(band, cells.count);
      kernels_.fitCells(cells, totals.data(), votes, span, fitted);
    });
  }

  void sharpen(const Sharpening& step) override {
    std::array<float, kBands> peaks{};
    inBands(step.nodes, [&](int band, NodeSpan span) {
      if (span.first < span.last)
        peaks[band] = kernels_.findRange(step.fitted + span.first, span.last - span.first).high;
    });
    const float peak = *std::max_element(peaks.begin(), peaks.end());
    inBands(step.nodes, [&](int, NodeSpan span) { kernels_.sharpen(step, peak, span); });
  }

  void sumGram(const Features& features, bool accumulate, double* gram) override {
    const int count = features.count;
    inBands(features.nodes, [&](int band, NodeSpan span) {
      tiles_[band].resize({kGramTile, count});
      partial_[band].assign({count, count}, 0);
      kernels_.addGram(features, span, tiles_[band].data(), partial_[band].data());
    });
    addPartials(count * count, accumulate, gram);
    for (int a = 0; a < count; ++a) {
      for (int b = 0; b < a; ++b) gram[b * count + a] = gram[a * count + b];
    }
  }

  void sumMoments(const Features& features, const float* x, bool accumulate,
                  double* moments) override {
    inBands(features.nodes, [&](int band, NodeSpan span) {
      partial_[band].resize({features.count, 1});
      kernels_.findMoments(features, x, span, partial_[band].data());
    });
    addPartials(features.count, accumulate, moments);
  }

  void predict(const Features& features, const Projection& step, const float* weights) override {
    inBands(features.nodes,
            [&](int, NodeSpan span) { kernels_.project(features, step, weights, span); });
  }

  Range findRange(int nodes, const float* plane) override {
    return kernels_.findRange(plane, nodes);
  }

  void rescale(const Normalisation& step, Rescaling rescaling, float* plane) override {
    kernels_.normalise(step, rescaling, plane);
  }

 private:
  /// A picture fills few of a family's cells. They are renumbered from 1 in the order met, so that
  /// the regressions work on a table that fits the cache.
  struct Table {
    std::vector<int> numbers;  // For each possible cell; all 0 between uses.
    std::vector<int> met;      // The possible cell that each number stands for.
    std::vector<float> totals;
    int mostCells = 0;  // In any frame so far.
  };

  template <typename Task>
  void inBands(int nodes, const Task& task) {
    const int blocks = padToVectors(nodes) / kVectorPad;
    const auto edge = [&](int band) { return blocks * band / kBands * kVectorPad; };
    pool_.run(kBands, [&](int band) { task(band, {edge(band), std::min(edge(band + 1), nodes)}); });
  }

  /// Another core has just written some of the tables. Reading them in order is far quicker than
  /// missing the cache at random, so the bands that the threads start on do that.
  void fetchTotals(int band, int families) const {
    if (band != 0 && band != kBands - 1) return;
    constexpr int kPerCacheLine = 64 / sizeof(float);
    for (const Table& table : std::span(tables_).first(families)) {
      for (int i = 0; i < table.mostCells; i += kPerCacheLine) {
        __builtin_prefetch(&table.totals[i]);
      }
    }
  }

  /// In a fixed order, so that the sum is the same on any number of threads.
  void addPartials(int count, bool accumulate, double* sums) const {
    if (!accumulate) std::fill_n(sums, count, 0.0);
    for (const PlaneOf<double>& partial : partial_) {
      for (int i = 0; i < count; ++i) sums[i] += partial[i];
    }
  }

  /// Leaves each cell's share in `totals`.
  void assignFamily(const Cells& cells, const CellFamily& family, Table& table) const {
    const int nodes = cells.grid.area();
    table.numbers.resize(family.capacity());
    table.met.resize(nodes + 1);
    table.totals.resize(std::max(nodes + 1, table.mostCells));
    kernels_.findCells(family, cells.grid);
    int* numbers = table.numbers.data();
    int* met = table.met.data();
    float* totals = table.totals.data();
    int* cell = family.cells;
    int next = 1;
    interleaved(nodes, [&](int node) {
      int& number = numbers[cell[node]];
      if (number == 0) {
        met[next] = cell[node];
        totals[next] = 0;
        number = next++;
      }
      totals[number] += 1;
      cell[node] = number;
    });
    for (int number = 1; number < next; ++number) {
      numbers[met[number]] = 0;
      totals[number] = family.weight / (totals[number] + cells.ridge);
    }
    table.mostCells = std::max(table.mostCells, next);
  }

  /// Each half of the neighbours adds into a plane of its own, so no atomics are needed.
  void scatterVotes(const Propagation& step) {
    pool_.run(2, [&](int half) {
      scattered_[half].assign({step.nodes + 1, 1}, 0);
      float* sums = scattered_[half].data() - kEnded;  // Ended chains add to a spare first entry.
      for (int k = half; k < step.count; k += 2) {
        const Neighbour neighbour = step.neighbours[k];
        for (int node = 0; node < step.nodes; ++node) {
          sums[neighbour.inbound[node]] += neighbour.weight * neighbour.labels[node];
        }
      }
    });
    for (int node = 0; node < step.nodes; ++node) {
      step.votes[node] += scattered_[0][node + 1] + scattered_[1][node + 1];
    }
  }

  ThreadPool& pool_;
  VectorKernels kernels_ = bestVectorKernels();
  std::array<Table, kMaxFamilies> tables_;
  std::array<Plane, kBands> tiles_;
  std::array<PlaneOf<double>, kBands> partial_;
  std::array<Plane, 2> scattered_;
};

}  // namespace

std::unique_ptr<Backend> makeCpuBackend(ThreadPool& pool) {
  return std::make_unique<VectorBackend>(pool);
}

}  // namespace govos
