#include <algorithm>
#include <vector>

#include "backends/host.h"

namespace govos {
namespace {

class ReferenceBackend final : public HostBackend {
 public:
  [[nodiscard]] const char* name() const override { return "reference"; }

  void extendChains(std::span<const ChainStep> steps) override {
    for (const ChainStep& step : steps) {
      for (int node = 0; node < step.grid.area(); ++node) extendChain(step, node);
    }
  }

  void vote(const Propagation& step) override {
    for (int node = 0; node < step.nodes; ++node) step.votes[node] = gatherVotes(step, node);
    if (!step.symmetric) return;
    for (const Neighbour& neighbour : std::span(step.neighbours).first(step.count)) {
      for (int node = 0; node < step.nodes; ++node) {
        const int reached = neighbour.inbound[node];
        if (reached != kEnded) step.votes[reached] += neighbour.weight * neighbour.labels[node];
      }
    }
  }

  void assignCells(const Cells& cells) override {
    for (const CellFamily& family : std::span(cells.families).first(cells.count)) {
      totals_.assign(family.capacity(), 0);
      for (int node = 0; node < cells.grid.area(); ++node) {
        family.cells[node] = cellOf(family, cells.grid.width, node);
        totals_[family.cells[node]] += 1;
      }
      for (int node = 0; node < cells.grid.area(); ++node) {
        family.shares[node] = family.weight / (totals_[family.cells[node]] + cells.ridge);
      }
    }
  }

  void fitCells(const Cells& cells, const float* votes, float* fitted) override {
    const int nodes = cells.grid.area();
    std::fill_n(fitted, nodes, 0.0F);
    for (const CellFamily& family : std::span(cells.families).first(cells.count)) {
      totals_.assign(family.capacity(), 0);
      for (int node = 0; node < nodes; ++node) totals_[family.cells[node]] += votes[node];
      for (int node = 0; node < nodes; ++node) {
        fitted[node] +=
            family.shares[node] * (totals_[family.cells[node]] + cells.ridge * votes[node]);
      }
    }
  }

  void sharpen(const Sharpening& step) override {
    const float peak = *std::max_element(step.fitted, step.fitted + step.nodes);
    for (int node = 0; node < step.nodes; ++node) sharpenNode(step, peak, node);
  }

  void sumGram(const Features& features, bool accumulate, double* gram) override {
    const int count = features.count;
    if (!accumulate) std::fill_n(gram, count * count, 0.0);
    std::array<double, kMaxColumns> row{};
    for (int node = 0; node < features.nodes; ++node) {
      for (int k = 0; k < count; ++k) row[k] = featureOf(features.columns[k], node);
      for (int i = 0; i < count; ++i) {
        for (int k = 0; k < count; ++k) gram[i * count + k] += row[i] * row[k];
      }
    }
  }

  void sumMoments(const Features& features, const float* x, bool accumulate,
                  double* moments) override {
    if (!accumulate) std::fill_n(moments, features.count, 0.0);
    for (int node = 0; node < features.nodes; ++node) {
      for (int k = 0; k < features.count; ++k) {
        moments[k] += static_cast<double>(featureOf(features.columns[k], node)) * x[node];
      }
    }
  }

  void predict(const Features& features, const Projection& step, const float* weights) override {
    for (int node = 0; node < features.nodes; ++node) projectNode(features, step, weights, node);
  }

  Range findRange(int nodes, const float* plane) override {
    const auto [low, high] = std::minmax_element(plane, plane + nodes);
    return {*low, *high};
  }

  void rescale(const Normalisation& step, Rescaling rescaling, float* plane) override {
    for (int node = 0; node < step.nodes; ++node) normaliseNode(step, rescaling, plane, node);
  }

 private:
  std::vector<float> totals_;  // One for each cell.
};

}  // namespace

std::unique_ptr<Backend> makeReferenceBackend() {
  return std::make_unique<ReferenceBackend>();
}

}  // namespace govos
