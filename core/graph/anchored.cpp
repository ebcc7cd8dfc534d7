// The anchored method: propagation and per-frame regression, tied to seeds of independent motion.
#include <cmath>
#include <utility>

#include "base/stopwatch.h"
#include "graph/backward_pass.h"
#include "graph/solver.h"

#include "image/filters.h"
#include "image/rects.h"

namespace govos {
namespace {

constexpr int kUsualRadius = 3;

/// A family of one-hot features, in several copies that are shifted against each other.
struct CellParameters {
  int copies;
  float side;  ///< Of a cell in the picture, in nodes; 0 is the whole of it.
  float bins;  ///< Along each colour axis.
  float weight;
};

struct GraphParameters {
  float anchor = 0.3F;  ///< The share of the seed in every vote.
  CellParameters fineCells{2, 12, 7, 0.4F};
  CellParameters localCells{3, 24, 12, 0.75F};
  CellParameters globalCells{1, 0, 16, 0.25F};
  CellParameters priorCells{2, 24, 4, 0.2F};
  CellParameters objectCells{1, 24, 4, 0.3F};
  float chromaSpan = 72;    ///< The range of Cb and Cr that the bins divide.
  float leastSeed = 0.25F;  ///< Rows are worked on where a seed or a label is higher than this...
  float margin = 10;        ///< ...and so many nodes beyond.
  float cellRidge = 1;      ///< Nodes.
  float leastPeak = 0.7F;   ///< Fitted values are never scaled up from less.
  float steepness = 12.0F;  ///< Of the sigmoid.
  float centre = 0.45F;     ///< Touchy: much lower, and background labels feed on themselves.

  static GraphParameters of(Preset preset, bool networks) {
    GraphParameters parameters;
    if (preset >= Preset::Quality) parameters.globalCells.copies = 2;
    // Beside the head, more copies earn next to nothing.
    if (preset == Preset::Fast || (preset == Preset::Balanced && networks)) {
      parameters.fineCells.copies = 1;
      parameters.localCells.copies = 2;
    }
    return parameters;
  }
};

// A frame's planes. The second seed of a frame arrives with the next one, and stays with it. The
// guides come last among those that are uploaded, and each family of cells has two more.
enum Planes { Colour = 0, Seed = 3, PreviousSeed, Messages, Guides };
// Working planes that all frames share. The last two are downloaded together.
enum SharedPlane { Votes, Fitted, Unread, Draft, Final, SharedCount };

/// A plane of 0..1 that a kind of cells is keyed on: the priors' consensus, or the networks'
/// object.
struct Guide {
  const Plane* plane;
  CellParameters cells;
};

/// What the output stage is told of a frame beside its labels.
struct Notes {
  PriorWeights priors;
  float agreement;
};

class AnchoredSolver final : public Solver {
 public:
  AnchoredSolver(const SolverContext& context, Size grid, int priors)
      : context_(context),
        parameters_(GraphParameters::of(context.settings.preset, context.evidence->hasNetworks())),
        grid_(grid),
        evidence_(*context.evidence),
        guides_(guidesFor(priors)),
        inputs_(Guides + static_cast<int>(guides_.size())),
        window_(context.backend,
                {.grid = grid,
                 .radius = context.settings.radius > 0 ? context.settings.radius : kUsualRadius,
                 .sigma = context.settings.sigma,
                 .inputs = inputs_,
                 .workPlanes = 2 * familyCount()},
                context.times),
        scratch_(context.backend.allocate(sizeof(float) *
                                          (SharedCount * padToVectors(grid.area()) + kVectorPad))),
        draft_(grid),
        final_(grid) {}

  /// Each arrival updates the same few ages, so every frame costs the same and there are no seams.
  void add(const Observation& observation) override {
    interval_ = observation.interval;
    if (!notes_.empty()) {
      notes_.back().priors = evidence_.priors().weights(true);
      notes_.back().agreement = evidence_.agreement();
    }
    notes_.push_back({evidence_.priors().weights(false), evidence_.agreement()});

    const Seeds& seeds = evidence_.seeds();
    const ColourPlanes& colour = observation.current->colour;
    std::array<const Plane*, Guides + 2> inputs{colour.data(),  &colour[1],      &colour[2],
                                                &seeds.current, &seeds.previous, &seeds.current};
    for (int k = Guides; k < inputs_; ++k) inputs[k] = guides_[k - Guides].plane;
    const int oldest = std::min(settled_, window_.newest());
    window_.retireBefore(oldest);
    window_.releaseBefore(oldest);
    window_.add(observation.pair, std::span(inputs).first(inputs_), nodesNear(observation, seeds));
    if (observation.pair == nullptr) settled_ = 0;
    const int now = window_.newest();
    {
      const Stopwatch stopwatch(context_.times.regress);
      context_.backend.assignCells(cellsOf(now));
    }

    // A settled frame is updated too, since its votes still reach the new one.
    if (now > 0) update(now - 1);
    update(now, Draft);
    const int lookahead = context_.settings.lookahead;
    const int middle = lookahead == kWholeShot ? 2 : (lookahead + 1) / 2;
    if (middle > 1 && now - middle >= settled_) update(now - middle);
    // The frame that is due now is finished early, so that there is one wait for the back end.
    finished_ = lookahead > 0 && now - lookahead == settled_;
    if (finished_) update(settled_, Final);
    const std::array planes{&draft_, &final_};
    context_.backend.download(shared(Draft), std::span(planes).first(finished_ ? 2 : 1));
    clearUnworked(now, draft_);
  }

  void endShot() override {
    if (context_.settings.lookahead != kWholeShot) return;
    BackwardPass backward(interval_);
    for (int frame = window_.newest(); frame >= settled_; --frame) {
      update(frame, Final);
      if (!evidence_.chosen()) lookBack(frame, backward);
    }
  }

  void settle(FrameLabels& result) override {
    const bool newest = settled_ == window_.newest();
    if (!std::exchange(finished_, false) && !newest) {
      update(settled_, Final);
      context_.backend.download(shared(Final), std::array{&final_});
    }
    result.labels = newest ? draft_ : final_;
    clearUnworked(settled_, result.labels);
    ++settled_;
    result.relative = false;
    result.agreement = notes_.front().agreement;
    result.priors = notes_.front().priors;
    notes_.erase(notes_.begin());
  }

  [[nodiscard]] std::size_t frameBytes() const override { return window_.frameBytes(); }
  [[nodiscard]] const Plane& draft() const override { return draft_; }

 private:
  [[nodiscard]] std::vector<Guide> guidesFor(int priors) const {
    std::vector<Guide> guides;
    if (priors > 0) guides.push_back({&evidence_.priors().consensus(), parameters_.priorCells});
    if (evidence_.hasNetworks()) {
      guides.push_back({&evidence_.object(), parameters_.objectCells});
    }
    return guides;
  }

  /// The rows near a frame's seeds and the labels before. None stands for all: where nothing is
  /// known yet, or labels are carried back from afar, an object may be anywhere.
  [[nodiscard]] NodeSpan nodesNear(const Observation& frame, const Seeds& seeds) const {
    if (frame.pair == nullptr || context_.settings.lookahead == kWholeShot) return {};
    const Rect box = unionOf(boxAbove(seeds.current, parameters_.leastSeed),
                             boxAbove(draft_, parameters_.leastSeed));
    if (box.empty()) return {};
    const int margin = radiusOn(grid_, parameters_.margin);
    return {std::max(box.y - margin, 0) * grid_.width,
            std::min(box.y + box.height + margin, grid_.height) * grid_.width};
  }

  void clearUnworked(int frame, Plane& labels) const {
    const auto [first, last] = window_.worked(frame);
    std::fill(labels.data(), &labels[first], 0.0F);
    std::fill(&labels[last], &labels[labels.area()], 0.0F);
  }

  [[nodiscard]] int familyCount() const {
    int count = parameters_.fineCells.copies + parameters_.localCells.copies +
                parameters_.globalCells.copies;
    for (const Guide& guide : guides_) count += guide.cells.copies;
    return count;
  }

  [[nodiscard]] Cells cellsOf(int frame) const {
    const auto [first, last] = window_.worked(frame);
    Cells cells{{grid_.width, (last - first) / grid_.width}, parameters_.cellRidge, 0, {}};
    for (const CellParameters& kind :
         {parameters_.localCells, parameters_.fineCells, parameters_.globalCells}) {
      for (int copy = 0; copy < kind.copies; ++copy) addFamily(frame, kind, copy, cells);
    }
    for (int k = Guides; k < inputs_; ++k) {
      const CellParameters& kind = guides_[k - Guides].cells;
      for (int copy = 0; copy < kind.copies; ++copy) {
        CellFamily& family = addFamily(frame, kind, copy, cells);
        family.planes[1] = window_.plane(frame, k) + first;
        family.axes[1] = {2, 0, 2};
      }
    }
    const std::span families = std::span(cells.families).first(cells.count);
    float total = 0;
    for (const CellFamily& family : families) total += family.weight;
    for (CellFamily& family : families) family.weight /= total;
    return cells;
  }

  CellFamily& addFamily(int frame, const CellParameters& kind, int copy, Cells& cells) const {
    // Each axis is shifted by another fraction of a cell, so that no two copies share an edge.
    const auto shift = [&](float stride, float start) {
      const float offset =
          start + stride * static_cast<float>(copy) / static_cast<float>(kind.copies);
      return offset - std::floor(offset);
    };
    const auto place = [&](int length, float offset) {
      const float scale = kind.side > 0 ? 1 / (kind.side * scaleOf(grid_)) : 0;
      return CellAxis{scale, offset,
                      static_cast<int>(static_cast<float>(length) * scale + offset) + 1};
    };
    const auto colour = [&](float span, float offset) {
      const float scale = kind.bins / span;
      return CellAxis{scale, kind.bins / 2 - kColourMiddle * scale + offset,
                      static_cast<int>(kind.bins) + 1};
    };
    const int planes = inputs_ + 2 * cells.count;
    const int first = window_.worked(frame).first;
    // Cells stay in place, wherever the worked rows begin.
    CellAxis row = place(grid_.height, shift(-1, 0.3F));
    const int top = first / grid_.width;
    row.offset += row.scale * static_cast<float>(top);
    return cells.families[cells.count++] = {
               .column = place(grid_.width, shift(1, 0)),
               .row = row,
               .axes = {colour(256, shift(5, 0)), colour(parameters_.chromaSpan, shift(7, 0.5F)),
                        colour(parameters_.chromaSpan, shift(-1, 0))},
               .planes = {window_.plane(frame, Colour) + first,
                          window_.plane(frame, Colour + 1) + first,
                          window_.plane(frame, Colour + 2) + first},
               .weight = kind.weight / static_cast<float>(kind.copies),
               .cells = reinterpret_cast<int*>(window_.plane(frame, planes)),
               .shares = window_.plane(frame, planes + 1)};
  }

  [[nodiscard]] float* shared(SharedPlane plane) const {
    return reinterpret_cast<float*>(scratch_.get()) + plane * padToVectors(grid_.area());
  }

  /// The frame's labels have just been found.
  void lookBack(int frame, BackwardPass& backward) {
    Backend& backend = context_.backend;
    const bool last = frame == window_.newest();
    BackwardPass::View& view = view_;
    const std::array colour{view.colour.data(), &view.colour[1], &view.colour[2], &view.seed};
    const std::array link{view.flow.data(), &view.flow[1], &view.open, &view.labels};
    for (const auto& planes : {colour, link}) {
      for (Plane* plane : planes) plane->resize(grid_);
    }
    backend.download(window_.plane(frame, Colour), colour);
    backend.download(shared(Final), std::span(link).last(1));
    if (!last) {
      backend.download(window_.link(frame, Ahead, 0), std::span(link).first(3));
      backend.download(window_.plane(frame + 1, PreviousSeed), std::span(colour).last(1));
    }
    if (!backward.revise(view, last)) return;
    const std::array seed{&std::as_const(view.seed)};
    backend.upload(seed, window_.plane(frame + 1, PreviousSeed));
    backend.upload(seed, window_.plane(frame, Messages));
  }

  /// Propagate, regress, project.
  void update(int frame, SharedPlane labels = Unread) {
    float* votes = shared(Votes);
    float* fitted = shared(Fitted);
    window_.propagate(frame, Messages, false, {&votes, 1});
    const Stopwatch stopwatch(context_.times.regress);
    const auto [first, last] = window_.worked(frame);
    const bool revised = frame < window_.newest();
    context_.backend.regressCells(
        cellsOf(frame), votes,
        {.nodes = last - first,
         .fitted = fitted,
         .leastPeak = parameters_.leastPeak,
         .steepness = parameters_.steepness,
         .centre = parameters_.centre,
         .seed = (revised ? window_.plane(frame + 1, PreviousSeed) : window_.plane(frame, Seed)) +
                 first,
         .trust = evidence_.trust(),
         .anchor = parameters_.anchor,
         .labels = shared(labels) + first,
         .messages = window_.plane(frame, Messages) + first});
  }

  SolverContext context_;
  GraphParameters parameters_;
  Size grid_;
  const Evidence& evidence_;
  std::vector<Guide> guides_;
  int inputs_;
  Window window_;
  Backend::Memory scratch_;
  Plane draft_;               // The newest frame's labels.
  std::vector<Notes> notes_;  // Of the unsettled frames.
  Seconds interval_ = kUsualInterval;
  Plane final_;
  BackwardPass::View view_;
  bool finished_ = false;  // Whether that holds the oldest unsettled frame's labels.
  int settled_ = 0;
};

}  // namespace

std::unique_ptr<Solver> makeAnchoredSolver(const SolverContext& context, Size grid, int priors) {
  return std::make_unique<AnchoredSolver>(context, grid, priors);
}

}  // namespace govos
