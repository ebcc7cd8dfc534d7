#include "backends/trial.h"

#include <cmath>
#include <random>

#include "graph/window.h"

namespace govos {
namespace {

// The planes of a frame. The first four are uploaded.
enum Planes { Colour = 0, Labels = 3, Inputs, Votes = Inputs, Fitted, Messages, CellPlanes };
constexpr int kFamilies = 2;
constexpr int kColumns = 5;
// Its numbers: the Gram matrix, the moments, the weights and a range.
constexpr int kMoments = kColumns * kColumns;
constexpr int kWeights = kMoments + kColumns;
constexpr int kRange = kWeights + kColumns;
constexpr float kTolerance = 1e-3F;

class TrialRun {
 public:
  TrialRun(Backend& backend, const Trial& trial)
      : backend_(backend),
        trial_(trial),
        nodes_(trial.grid.area()),
        random_(trial.seed),
        window_(
            backend,
            {trial.grid, trial.radius, 2, Inputs, CellPlanes + 2 * kFamilies - Inputs, kRange + 1},
            times_) {}

  std::vector<StepResult> run() {
    for (int frame = 0; frame < trial_.frames; ++frame) addFrame(frame);
    for (int frame = 0; frame < trial_.frames; ++frame) {
      window_.propagate(frame, Labels, true, plane(frame, Votes));
      record("symmetric propagation", frame, Votes);
      window_.propagate(frame, Labels, false, plane(frame, Votes));
      record("propagation", frame, Votes);
      regressOnCells(frame);
    }
    for (int frame = 1; frame + 1 < trial_.frames; ++frame) regressOnColumns(frame);
    return std::move(results_);
  }

 private:
  /// Multiples of 1/64, so that sums of them round the same way on every back end.
  void randomise(Plane& plane, int low, int high) {
    std::uniform_int_distribution<int> steps(64 * low, 64 * high);
    plane.resize(trial_.grid);
    std::generate_n(plane.data(), nodes_, [&] { return static_cast<float>(steps(random_)) / 64; });
  }

  void addFrame(int frame) {
    Pair pair;
    for (Link* link : {&pair.forward, &pair.backward}) {
      for (Plane& part : link->flow) {
        randomise(part, -3, 3);
        std::fill_n(part.data(), nodes_ / 2, part[0]);  // Real flow is mostly smooth.
      }
      randomise(link->open, 0, 1);
      link->open.generate(trial_.grid, [&](int i) { return link->open[i] > 0.05F ? 1.0F : 0.0F; });
    }
    std::array<Plane, Inputs> inputs;
    for (Plane& input : inputs) randomise(input, 0, 1);
    window_.add(
        frame > 0 ? &pair : nullptr,
        std::array<const Plane*, Inputs>{inputs.data(), &inputs[1], &inputs[2], &inputs[3]});
  }

  void regressOnCells(int frame) {
    Cells cells{trial_.grid, 0.5F, kFamilies, {}};
    for (int f = 0; f < kFamilies; ++f) {
      const CellAxis place{0.125F * static_cast<float>(f), 0.25F, 4};
      const CellAxis colour{4, -0.5F, 3};
      cells.families[f] = {
          place,
          place,
          {colour, colour, colour},
          {plane(frame, Colour), plane(frame, Colour + 1), plane(frame, Colour + 2)},
          0.5F,
          reinterpret_cast<int*>(plane(frame, CellPlanes + 2 * f)),
          plane(frame, CellPlanes + 2 * f + 1)};
    }
    backend_.assignCells(cells);
    backend_.regressCells(cells, plane(frame, Votes), plane(frame, Fitted));
    record("regression on cells", frame, Fitted);
    backend_.sharpen({nodes_, plane(frame, Fitted), 0.3F, 8, 0.7F, plane(frame, Colour), 0.25F,
                      0.3F, plane(frame, Labels), plane(frame, Messages)});
    record("labels", frame, Labels);
    record("messages", frame, Messages);
  }

  /// Frames after the first add to its sums, as they do when a window shares one regression.
  void regressOnColumns(int frame) {
    const Features features{nodes_,
                            kColumns,
                            {{{nullptr, nullptr},
                              {plane(frame, Colour), nullptr},
                              {plane(frame + 1, Colour), window_.chain(frame, Ahead, 1)},
                              {plane(frame - 1, Colour + 1), window_.chain(frame, Behind, 1)},
                              {window_.link(frame, Ahead, 0), nullptr}}}};
    const bool later = frame > 1;
    double* numbers = window_.doubles(frame);
    double* moments = window_.doubles(1) + kMoments;
    auto* weights = reinterpret_cast<float*>(numbers + kWeights);
    auto* range = reinterpret_cast<Range*>(window_.doubles(1) + kRange);
    backend_.sumGram(features, false, numbers);
    if (later) backend_.sumGram(features, true, numbers);
    backend_.factorise(kColumns, 3, numbers);
    backend_.sumMoments(features, plane(frame, Votes), later, moments);
    backend_.solve(kColumns, numbers, moments, weights);
    backend_.project(features, {weights, later ? plane(frame, Colour) : nullptr,
                                later ? -1.0F : 1.0F, later, plane(frame, Fitted)});
    record("projection", frame, Fitted);
    backend_.findRange(nodes_, plane(frame, Votes), later, range);
    backend_.normalise(
        {nodes_, range, later, later ? nullptr : plane(frame, Colour), plane(frame, Votes)});
    record("normalisation", frame, Votes);
  }

  [[nodiscard]] float* plane(int frame, int index) const { return window_.plane(frame, index); }

  void record(const std::string& step, int frame, int index) {
    results_.push_back({step + " of frame " + std::to_string(frame), Plane(trial_.grid)});
    backend_.download(plane(frame, index), std::array{&results_.back().values});
  }

  Backend& backend_;
  Trial trial_;
  int nodes_;
  std::minstd_rand random_;
  StageTimes times_;
  Window window_;
  std::vector<StepResult> results_;
};

}  // namespace

std::vector<StepResult> runTrial(Backend& backend, const Trial& trial) {
  return TrialRun(backend, trial).run();
}

std::string firstDifference(const std::vector<StepResult>& found,
                            const std::vector<StepResult>& expected) {
  for (std::size_t k = 0; k < expected.size(); ++k) {
    for (int node = 0; node < expected[k].values.area(); ++node) {
      const float got = found[k].values[node];
      const float wanted = expected[k].values[node];
      if (std::abs(got - wanted) <= kTolerance * (1 + std::abs(wanted))) continue;
      return expected[k].step + " is " + std::to_string(got) + " at node " + std::to_string(node) +
             ", and should be " + std::to_string(wanted);
    }
  }
  return {};
}

}  // namespace govos
