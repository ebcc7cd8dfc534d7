// GO-VOS as published: power iteration on the Feature-Motion matrix, which is never built.
#include <optional>
#include <random>
#include <utility>

#include "base/stopwatch.h"
#include "graph/solver.h"
#include "image/filters.h"

namespace govos {
namespace {

constexpr int kPaperRadius = 5;
constexpr float kStartSigma = 0.25F;  // Of the Gaussian start, as a share of the short side.

// Scaling and clipping are as content with the background as with the object. Labels at the border
// lose this share in each iteration, which breaks the tie.
constexpr float kCentreBias = 0.2F;

/// The numbers of a frame's planes: its appearance (colour, priors, the networks' object), and then
/// these two.
struct PlaneNumbers {
  int appearance;  // How many there are.
  [[nodiscard]] int labels() const { return appearance; }
  [[nodiscard]] int votes() const { return appearance + 1; }
};

class SpectralSolver final : public Solver {
 public:
  SpectralSolver(const SolverContext& context, Size grid, int priors)
      : context_(context),
        options_(context.settings.spectral),
        radius_(context.settings.radius > 0 ? context.settings.radius : kPaperRadius),
        reachAhead_(wholeShot() ? radius_ : std::min(radius_, context.settings.lookahead / 2)),
        planes_{(uses(ColourFeature) ? 3 : 0) + (uses(PriorFeature) ? priors : 0) +
                (context.evidence != nullptr ? 1 : 0)},
        window_(context.backend,
                {.grid = grid,
                 .radius = radius_,
                 .sigma = context.settings.sigma,
                 .inputs = planes_.appearance + 1,
                 .workPlanes = 1,
                 .workDoubles = mostColumns() * mostColumns(),
                 .stopAtOcclusions = false},
                context.times),
        moments_(context.backend.allocate(sizeof(double) * kMaxColumns)),
        inputs_(planes_.appearance + 1) {
    if (!uses(MotionFeature) && planes_.appearance == 0) {
      throw Error("The spectral method has no features. Choose motion or colour, or give a prior.");
    }
    if (options_.start == Start::Prior && priors == 0) {
      throw Error("The start is to be a prior, but there is none.");
    }
    for (const Plane& plane : inputs_) inputList_.push_back(&plane);
    centreWeight(grid, kStartSigma, gaussian_);
    if (options_.extraSteps) uploadEmphasis();
  }

  void add(const Observation& observation) override {
    if (observation.pair == nullptr) {
      settled_ = entered_ = 0;
      random_.seed(1);
    }
    prepareInputs(observation);
    if (observation.ignored != nullptr) ignored_ = *observation.ignored;
    if (observation.ignored == nullptr) ignored_.resize({});
    window_.releaseBefore(settled_);
    window_.add(observation.pair, inputList_);
    if (wholeShot()) return;
    // A frame takes part from the age at which its features are complete until it is settled. Its
    // iterations are spread over those arrivals, so that every arrival costs the same.
    const int arrivals = context_.settings.lookahead - reachAhead_ + 1;
    enterUpTo(window_.newest() - reachAhead_);
    iterate((options_.iterations + arrivals - 1) / arrivals);
  }

  void endShot() override {
    if (entered_ > window_.newest()) return;
    enterUpTo(window_.newest());
    iterate(options_.iterations);
  }

  void settle(FrameLabels& result) override {
    // Repeated frames use up the lookahead without bringing new ones.
    if (settled_ == entered_) {
      enterUpTo(settled_);
      iterate(options_.iterations);
    }
    Plane& labels = result.labels;
    labels.resize(window_.layout().grid);
    context_.backend.download(window_.plane(settled_++, planes_.labels()), std::array{&labels});
    // This method has no start of an object to prevent, so the zones are cut out.
    if (ignored_.area() > 0) {
      const float least = *std::min_element(labels.data(), labels.data() + labels.area());
      labels.generate(labels.size(), [&](int i) { return mix(labels[i], least, ignored_[i]); });
    }
    result.priors = {};
    result.relative = true;
  }

  [[nodiscard]] std::size_t frameBytes() const override { return window_.frameBytes(); }
  [[nodiscard]] const Plane& draft() const override { return lastSeed_; }

 private:
  [[nodiscard]] bool wholeShot() const { return context_.settings.lookahead == kWholeShot; }
  [[nodiscard]] bool uses(Feature feature) const { return (options_.features & feature) != 0; }
  [[nodiscard]] bool perFrame() const { return options_.regression == Regression::PerFrame; }
  [[nodiscard]] int nodes() const { return window_.layout().grid.area(); }

  /// The plane that the regression fits.
  [[nodiscard]] int regressed() const {
    return options_.form == Form::Additive ? planes_.labels() : planes_.votes();
  }

  [[nodiscard]] int mostColumns() const {
    const int steps = radius_ + reachAhead_;
    return 1 + (uses(MotionFeature) ? 2 * steps : 0) + planes_.appearance * (steps + 1);
  }

  void uploadEmphasis() {
    Plane emphasis;
    emphasis.generate(gaussian_.size(), [&](int i) { return mix(1, gaussian_[i], kCentreBias); });
    emphasis_ = context_.backend.allocate(sizeof(float) * padToVectors(nodes()));
    context_.backend.upload(std::array{&std::as_const(emphasis)},
                            reinterpret_cast<float*>(emphasis_.get()));
  }

  void prepareInputs(const Observation& observation) {
    const Size grid = window_.layout().grid;
    auto input = inputs_.begin();
    // Both are centred, so that the 0 of an ended chain or a missing mask says nothing.
    for (int c = 0; c < 3 && uses(ColourFeature); ++c) {
      const Plane& colour = observation.current->colour[c];
      input++->generate(grid, [&](int i) { return colour[i] / 128 - 1; });
    }
    for (const Plane* prior : observation.priors) {
      if (!uses(PriorFeature)) break;
      input->assign(grid, 0);
      if (prior != nullptr) input->generate(grid, [&](int i) { return 2 * (*prior)[i] - 1; });
      ++input;
    }

    if (context_.evidence != nullptr) *input++ = lastSeed_ = context_.evidence->seeds().current;

    Plane& start = *input;
    start.assign(grid, options_.start == Start::Uniform ? 1 : 0);
    if (options_.start == Start::Gaussian) start = gaussian_;
    // The extra steps keep a broad start from ever shrinking to a small object.
    if (options_.start == Start::Gaussian && context_.evidence != nullptr)
      start.generate(grid, [&](int i) { return start[i] * lastSeed_[i]; });
    if (options_.start == Start::Random) {
      std::uniform_real_distribution<float> unit;
      std::generate_n(start.data(), grid.area(), [&] { return unit(random_); });
    }
    for (const Plane* prior : observation.priors) {
      if (options_.start != Start::Prior || prior == nullptr) continue;
      const float share = 1 / static_cast<float>(observation.priors.size());
      start.generate(grid, [&](int i) { return start[i] + share * (*prior)[i]; });
    }
  }

  /// Columns that would come from outside the shot are 0, so that all frames have the same ones.
  [[nodiscard]] Features featuresOf(int frame) const {
    Features features{nodes(), 0, {}};
    const auto append = [&](const float* values, const int* chain) {
      features.columns[features.count++] = {values, chain};
    };
    if (options_.extraSteps) append(nullptr, nullptr);
    for (int k = 0; k < planes_.appearance; ++k) append(window_.plane(frame, k), nullptr);
    for (const Direction direction : {Behind, Ahead}) {
      for (int steps = 1; steps <= (direction == Ahead ? reachAhead_ : radius_); ++steps) {
        const int other = frame + direction * steps;
        const bool inside = window_.holds(other);
        for (int part = 0; part < 2 && uses(MotionFeature); ++part) {
          if (!inside) {
            append(zeros(), nullptr);
            continue;
          }
          append(window_.link(other - direction, direction, part),
                 steps == 1 ? nullptr : window_.chain(frame, direction, steps - 1));
        }
        for (int k = 0; k < planes_.appearance; ++k) {
          append(inside ? window_.plane(other, k) : zeros(),
                 inside ? window_.chain(frame, direction, steps) : nullptr);
        }
      }
    }
    return features;
  }

  [[nodiscard]] const float* zeros() const { return reinterpret_cast<const float*>(zeros_.get()); }

  [[nodiscard]] double ridge() const {
    return options_.form == Form::Additive ? options_.ridge / options_.alpha : options_.ridge;
  }

  /// Lets frames take part, and factorises what they need, once.
  void enterUpTo(int last) {
    const Stopwatch stopwatch(context_.times.regress);
    for (; entered_ <= last; ++entered_) {
      if (perFrame()) factorise(entered_, entered_);
    }
    if (!perFrame() && settled_ < entered_) factorise(settled_, entered_ - 1);
  }

  /// The factor is kept with the first of the frames that share it.
  void factorise(int first, int last) {
    double* gram = window_.doubles(first);
    for (int frame = first; frame <= last; ++frame) {
      context_.backend.sumGram(featuresOf(frame), frame > first, gram);
    }
    context_.backend.factorise(featuresOf(first).count, ridge(), gram);
  }

  /// One plane of each frame that takes part.
  std::span<float* const> ofActiveFrames(int plane) {
    planeList_.clear();
    for (int frame = settled_; frame < entered_; ++frame)
      planeList_.push_back(window_.plane(frame, plane));
    return planeList_;
  }

  void iterate(int iterations) {
    for (int i = 0; i < iterations && settled_ < entered_; ++i) {
      window_.propagate(settled_, planes_.labels(), true, ofActiveFrames(planes_.votes()));
      const Stopwatch stopwatch(context_.times.regress);
      if (options_.form == Form::Product) normalise(planes_.votes());
      const int group = perFrame() ? 1 : entered_ - settled_;
      for (int first = settled_; first < entered_; first += group)
        regress(first, first + group - 1);
      if (options_.form == Form::Additive || options_.extraSteps) normalise(planes_.labels());
    }
  }

  /// Product: x <- PMx. Additive: x <- Mx + 4 alpha Px, with the ridge divided by alpha.
  void regress(int first, int last) {
    Backend& backend = context_.backend;
    const bool additive = options_.form == Form::Additive;
    auto* moments = reinterpret_cast<double*>(moments_.get());
    for (int frame = first; frame <= last; ++frame) {
      backend.sumMoments(featuresOf(frame), window_.plane(frame, regressed()), frame > first,
                         moments);
    }
    for (int frame = first; frame <= last; ++frame) {
      backend.project(featuresOf(frame),
                      {.factor = window_.doubles(first),
                       .moments = moments,
                       .base = additive ? window_.plane(frame, planes_.votes()) : nullptr,
                       .gain = additive ? static_cast<float>(4 * options_.alpha) : 1,
                       .clip = options_.extraSteps,
                       .labels = window_.plane(frame, planes_.labels())});
    }
  }

  /// Min-max for each frame, or one factor for all, which leaves the iteration linear.
  void normalise(int plane) {
    const auto* emphasis =
        plane == regressed() ? reinterpret_cast<const float*>(emphasis_.get()) : nullptr;
    context_.backend.normalise({.nodes = nodes(),
                                .together = !options_.extraSteps,
                                .keepZero = !options_.extraSteps,
                                .emphasis = emphasis},
                               ofActiveFrames(plane));
  }

  SolverContext context_;
  SpectralSettings options_;
  int radius_;
  int reachAhead_;  // Steps of the forward chain that give features.
  PlaneNumbers planes_;
  Window window_;
  Backend::Memory moments_;
  Backend::Memory zeros_ = context_.backend.allocate(sizeof(float) * padToVectors(nodes()));
  Backend::Memory emphasis_;  // The bias to the centre; null without the extra steps.
  std::vector<Plane> inputs_;
  std::vector<const Plane*> inputList_;
  std::vector<float*> planeList_;
  Plane lastSeed_;
  Plane ignored_;
  Plane gaussian_;
  std::minstd_rand random_{1};  // NOLINT(cert-msc*): runs must be repeatable.
  int settled_ = 0;             // The frames from here...
  int entered_ = 0;             // ...up to here take part in the iterations.
};

}  // namespace

std::unique_ptr<Solver> makeSpectralSolver(const SolverContext& context, Size grid, int priors) {
  return std::make_unique<SpectralSolver>(context, grid, priors);
}

}  // namespace govos
