#include "backends/trial.h"

#include <cmath>
#include <random>

#include "graph/window.h"

namespace govos {
namespace {

constexpr int kFamilies = 7;
constexpr int kColumns = 5;
// Its numbers: the Gram matrix, and the moments.
constexpr int kMoments = kColumns * kColumns;
constexpr int kNumbers = kMoments + kColumns;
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
            {trial.grid, trial.radius, 2, Inputs, CellPlanes + 2 * kFamilies - Inputs, kNumbers},
            times_) {}

  std::vector<StepResult> run() {
    std::vector<float*> votes;
    for (int frame = 0; frame < trial_.frames; ++frame) {
      invent();
      addFrame(frame);
      votes.push_back(plane(frame, Votes));
    }
    for (const bool symmetric : {true, false}) {
      window_.propagate(0, Labels, symmetric, votes);
      recordAll(symmetric ? "symmetric propagation" : "propagation", Votes);
    }
    for (int frame = 0; frame < trial_.frames; ++frame) {
      backend_.assignCells(cellsOf(frame));
      regressOnCells(frame);
    }
    recordAll("regression on cells", Fitted);
    recordAll("labels", Labels);
    recordAll("messages", Messages);
    for (int frame = 1; frame + 1 < trial_.frames; ++frame) regressOnColumns(frame);
    backend_.normalise({nodes_, true, true, nullptr}, votes);
    recordAll("shared normalisation", Votes);
    backend_.normalise({nodes_, false, false, plane(0, Colour)}, votes);
    recordAll("normalisation", Votes);
    return std::move(results_);
  }

  /// The steps of the anchored method, in about their number.
  double time(double (*clock)()) {
    constexpr int kUpdates = 3;
    invent();
    Plane labels(trial_.grid);
    double least = INFINITY;
    for (int frame = 0; frame < trial_.frames; ++frame) {
      const double start = clock();
      window_.releaseBefore(frame);
      addFrame(frame);
      backend_.assignCells(cellsOf(frame));
      for (int update = 0; update < kUpdates; ++update) {
        window_.propagate(frame, Labels, false, std::array{plane(frame, Votes)});
        regressOnCells(frame);
      }
      backend_.download(plane(frame, Labels), std::array{&labels});
      // Until the window is full, frames have fewer chains, and allocate.
      if (frame > trial_.radius) least = std::min(least, clock() - start);
    }
    return least;
  }

 private:
  // The planes of a frame. The first four are uploaded.
  enum Planes { Colour = 0, Labels = 3, Inputs, Votes = Inputs, Fitted, Messages, CellPlanes };

  /// Multiples of 1/64, so that sums of them round the same way on every back end.
  void randomise(Plane& plane, int low, int high) {
    std::uniform_int_distribution<int> steps(64 * low, 64 * high);
    plane.resize(trial_.grid);
    std::generate_n(plane.data(), nodes_, [&] { return static_cast<float>(steps(random_)) / 64; });
  }

  void invent() {
    for (Link* link : {&pair_.forward, &pair_.backward}) {
      for (Plane& part : link->flow) {
        randomise(part, -3, 3);
        std::fill_n(part.data(), nodes_ / 2, part[0]);  // Real flow is mostly smooth.
      }
      randomise(link->open, 0, 1);
      link->open.generate(trial_.grid, [&](int i) { return link->open[i] > 0.05F ? 1.0F : 0.0F; });
    }
    for (Plane& input : inputs_) randomise(input, 0, 1);
  }

  void addFrame(int frame) {
    window_.add(
        frame > 0 ? &pair_ : nullptr,
        std::array<const Plane*, Inputs>{inputs_.data(), &inputs_[1], &inputs_[2], &inputs_[3]});
  }

  [[nodiscard]] Cells cellsOf(int frame) const {
    Cells cells{trial_.grid, 0.5F, kFamilies, {}};
    for (int f = 0; f < kFamilies; ++f) {
      const CellAxis place{0.125F * static_cast<float>(f % 3), 0.25F, 4};
      const CellAxis colour{4, -0.5F, 3};
      cells.families[f] = {
          place,
          place,
          {colour, colour, colour},
          {plane(frame, Colour), plane(frame, Colour + 1), plane(frame, Colour + 2)},
          1.0F / kFamilies,
          reinterpret_cast<int*>(plane(frame, CellPlanes + 2 * f)),
          plane(frame, CellPlanes + 2 * f + 1)};
    }
    return cells;
  }

  void regressOnCells(int frame) {
    backend_.regressCells(cellsOf(frame), plane(frame, Votes),
                          {nodes_, plane(frame, Fitted), 0.3F, 8, 0.7F, plane(frame, Colour), 0.25F,
                           0.3F, plane(frame, Labels), plane(frame, Messages)});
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
    backend_.sumGram(features, false, numbers);
    if (later) backend_.sumGram(features, true, numbers);
    backend_.factorise(kColumns, 3, numbers);
    backend_.sumMoments(features, plane(frame, Votes), later, moments);
    backend_.project(features, {numbers, moments, later ? plane(frame, Colour) : nullptr,
                                later ? -1.0F : 1.0F, later, plane(frame, Fitted)});
    record("projection", frame, Fitted);
  }

  [[nodiscard]] float* plane(int frame, int index) const { return window_.plane(frame, index); }

  void record(const std::string& step, int frame, int index) {
    results_.push_back({step + " of frame " + std::to_string(frame), Plane(trial_.grid)});
    backend_.download(plane(frame, index), std::array{&results_.back().values});
  }

  void recordAll(const std::string& step, int index) {
    for (int frame = 0; frame < trial_.frames; ++frame) record(step, frame, index);
  }

  Backend& backend_;
  Trial trial_;
  int nodes_;
  std::minstd_rand random_;
  StageTimes times_;
  Window window_;
  Pair pair_;
  std::array<Plane, Inputs> inputs_;
  std::vector<StepResult> results_;
};

}  // namespace

std::vector<StepResult> runTrial(Backend& backend, const Trial& trial) {
  return TrialRun(backend, trial).run();
}

double timeTrial(Backend& backend, const Trial& trial, double (*clock)()) {
  return TrialRun(backend, trial).time(clock);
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
