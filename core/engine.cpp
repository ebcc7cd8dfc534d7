#include "govos/engine.h"

#include <list>
#include <optional>
#include <string>
#include <utility>

#include "graph/solver.h"
#include "image/zones.h"
#include "intake.h"
#include "output/renderer.h"
#include "report_state.h"
#include "stopwatch.h"
#include "strain.h"

namespace govos {
namespace {

// Frame numbers start again after this many, long before they could overflow.
constexpr int kLongestShot = 1 << 30;
constexpr int kCoarsestGrid = 64;
constexpr double kLongestHiding = 1.25;  // Seconds. An object fades a little before it is hidden.

void checkSettings(const Settings& settings) {
  const auto require = [](bool holds, const char* rule) {
    if (!holds) throw Error(rule);
  };
  const SpectralSettings& spectral = settings.spectral;
  require(settings.lookahead >= kWholeShot, "The lookahead must be -1 or more.");
  require(settings.radius >= 0 && settings.radius <= kMaxRadius, "The radius must be 0 to 10.");
  require(settings.sigma > 0, "Sigma must be above 0.");
  require(spectral.ridge >= 0, "The ridge must not be negative.");
  require(spectral.alpha > 0, "Alpha must be above 0.");
  require(spectral.iterations >= 1, "There must be at least one iteration.");
}

/// Puts a setting's name before what its parser has to say.
template <typename Parse>
auto parsed(const std::string& name, const Parse& parse) {
  try {
    return parse();
  } catch (const Error& error) {
    throw Error(name + ": " + error.what());
  }
}

/// How much of the lookahead frames spend before the graph, while the trunk looks at them.
int holdFor(int lookahead, const Tuning& tuning) {
  return lookahead == kWholeShot ? tuning.mostHold : std::clamp(lookahead - 1, 0, tuning.mostHold);
}

}  // namespace

class Engine::State {
 public:
  State(const Settings& settings, const ExtraSettings& extras, std::unique_ptr<Backend> device)
      : settings_(settings),
        tuning_(tuningFor(settings.preset)),
        pool_(settings.threads),
        backend_(std::move(device)),
        zones_(parsed("ignore", [&] { return Zones(extras.ignore()); })),
        renderer_({parsed("min-area", [&] { return parseArea(extras.minArea()); }),
                   extras.identities(), extras.maxObjects(), settings.preset == Preset::Quality},
                  tuning_, pool_, reportState_) {
    checkSettings(settings);
    if (extras.maxObjects() < 0) throw Error("The most objects must be 0 or more.");
    const Networks networks(settings, extras);
    reportState_.appearance = networks.appearance();
    reportState_.warning = networks.warning;
    if (networks.models) {
      hold_ = holdFor(settings.lookahead, tuning_);
      sight_.emplace(networks, hold_, tuning_, pool_);
    }
    if (settings.lookahead != kWholeShot) graphSettings_.lookahead -= hold_;
    choice_.emplace(sight_ ? &*sight_ : nullptr, tuning_);
    intake_.emplace(hold_, tuning_, pool_);
    if (backend_) return;
    backend_ =
        settings.backend == CpuBackend::Reference ? makeReferenceBackend() : makeCpuBackend(pool_);
  }

  void describeStream(Rect visible, double framesPerSecond) {
    visible_ = visible;
    if (framesPerSecond > 0) rate_ = framesPerSecond;
  }

  void push(const Frame& frame) {
    checkPicture(frame.picture);
    prepareSolver(frame);
    // A choice starts a shot, so that no earlier label reaches it.
    const bool linked =
        shotLength_ > 0 && (!choosing_ || frame.skip) && shotLength_ < kLongestShot &&
        (frame.skip || frame.forward.vectors != nullptr || frame.backward.vectors != nullptr);
    if (!linked) drain();
    checkMemory(frame);
    // The trunk takes one key frame at a time, and this may be the next.
    if (sight_ && sight_->period() == hold_) releaseBefore(pushed_ + 1 - hold_);

    if (!(linked && frame.skip)) {
      const Stopwatch stopwatch(times_.read);
      intake_->readPicture(frame.picture, grid_);
    }
    if (linked && (frame.skip || (!hasPrior(frame) && intake_->repeats()))) {
      ++records_.back().unpulled;
    } else {
      admit(frame, linked);
    }
    ++pushed_;
    releaseBefore(pushed_ - hold_);
    while (settings_.lookahead != kWholeShot && unsettled_ != records_.end() &&
           pushed_ - unsettled_->arrival > settings_.lookahead) {
      // Repeats use up the lookahead, and a frame needs the next one's flow.
      while (held_ != records_.end() && (held_ == unsettled_ || held_ == std::next(unsettled_)))
        releaseOldest();
      settleOldest();
    }
  }

  void select(Selection selection) {
    if (selection.kind != Selection::Movers && settings_.method != Method::Anchored)
      throw Error("select: Only method=anchored can follow a chosen object.");
    choosing_ = selection.kind != Selection::Movers || chosen_;
    selection_ = std::move(selection);
  }

  [[nodiscard]] bool ready() const {
    auto record = records_.begin();
    if (record != records_.end() && record->unpulled == 0) ++record;
    return record != records_.end() && record->settled;
  }

  Object pull(const Frame& frame, const MaskView& mask, const MaskStyle& style,
              const MaskView& labels) {
    if (!ready()) throw Error("No frame is ready to be pulled.");
    checkPicture(frame.picture);
    if (mask.size != frame.picture.region.size())
      throw Error("The mask does not have the size of the picture's region.");
    if (labels.data != nullptr && (labels.size != mask.size || !renderer_.options().identities))
      throw Error("A label picture needs identities, and the size of the mask.");
    const Stopwatch stopwatch(times_.render);
    // A record stays until a later one is needed, since a repeat of its frame may yet come.
    if (records_.front().unpulled == 0) spare_.splice(spare_.end(), records_, records_.begin());
    Record& record = records_.front();
    --record.unpulled;
    record.hurried = hurried_;
    return renderer_.draw(record, std::exchange(record.drawn, true), frame, mask, style, labels);
  }

  void drain() {
    while (held_ != records_.end()) releaseOldest();
    if (unsettled_ != records_.end()) solver_->endShot();
    while (unsettled_ != records_.end()) settleOldest();
    shotLength_ = 0;
    shotBytes_ = 0;
  }

  void reset() {
    // A choice that has not been drawn yet is made again.
    choosing_ = choosing_ || std::any_of(records_.begin(), records_.end(),
                                         [](const Record& r) { return r.pick && !r.drawn; });
    renderer_.reset();
    spare_.splice(spare_.end(), records_);
    held_ = unsettled_ = records_.end();
    intake_->discard();
    solver_.reset();
    drain();
  }

  void setHurried(bool hurried) {
    hurried_ = hurried;
    if (sight_) sight_->setHurried(hurried);
  }

  [[nodiscard]] const char* backendName() const { return backend_->name(); }
  [[nodiscard]] const Report& report() const { return report_; }
  [[nodiscard]] StageTimes times() const { return times_; }

 private:
  /// A frame of the graph. It stands for one pushed frame and its repeats.
  struct Record : Outcome {
    std::int64_t arrival = 0;  // The number of frames pushed before it.
    int unpulled = 0;
    bool settled = false;
    bool drawn = false;
  };

  static bool hasPrior(const Frame& frame) {
    return std::any_of(frame.priors.begin(), frame.priors.end(),
                       [](const Picture& prior) { return !prior.region.empty(); });
  }

  void prepareSolver(const Frame& frame) {
    // Another grid starts another shot, in which a chosen object might not be found again.
    if (chosen_ || choosing_) strain_ = {};
    if (!frame.skip) strain_.weigh(hurried_, 1 / rate_);
    const int side =
        strain_.halved() ? std::max(tuning_.gridSide / 2, kCoarsestGrid) : tuning_.gridSide;
    const Size grid = workingSize(frame.picture, side);
    const int priors = static_cast<int>(frame.priors.size());
    if (solver_ && grid == grid_ && priors == priorCount_) return;
    if (priors > kMaxPriors) throw Error("A frame has more than 4 priors.");
    drain();
    solver_.reset();
    grid_ = grid;
    priorCount_ = priors;
    const SolverContext context{
        graphSettings_, tuning_, *backend_, pool_, times_, sight_ ? &*sight_ : nullptr, *choice_};
    solver_ = settings_.method == Method::Spectral ? makeSpectralSolver(context, grid, priors)
                                                   : makeAnchoredSolver(context, grid, priors);
  }

  [[nodiscard]] Placement placementOf(const Frame& frame) const {
    const Rect region = frame.picture.region;
    return {visible_.empty() ? region : visible_, region, grid_};
  }

  void checkMemory(const Frame& frame) {
    if (settings_.lookahead != kWholeShot) return;
    const int recordPlanes = 4 + priorCount_ + (renderer_.tracks() ? 5 : 0);
    shotBytes_ +=
        frame.heldBytes + solver_->frameBytes() + recordPlanes * sizeof(float) * grid_.area();
    if (shotBytes_ >> 20 < settings_.memoryLimitMiB) return;
    throw Error("The shot passes the memory limit of " + std::to_string(settings_.memoryLimitMiB) +
                " MiB after " + std::to_string(shotLength_) +
                " frames. Raise memory-limit, or use a lookahead of 0 or more.");
  }

  /// Makes the picture that has been read a frame of the graph.
  void admit(const Frame& frame, bool linked) {
    if (linked) {
      const Stopwatch stopwatch(times_.read);
      linked = intake_->readFlow(frame);
    }
    if (!linked && shotLength_ > 0) drain();
    const Stopwatch stopwatch(times_.read);
    const Placement placement = placementOf(frame);
    std::optional<Pick> pick;
    if (std::exchange(choosing_, false)) {
      pick.emplace().place(selection_, placement);
      chosen_ = pick->kind != Selection::Movers;
    }
    const Observation& observation =
        intake_->admit(frame.priors, zones_.on(placement), pick ? &*pick : nullptr, linked);
    if (sight_) sight_->offer(frame.picture, grid_, linked, observation.pick);
    ++shotLength_;

    if (spare_.empty()) spare_.emplace_back();
    records_.splice(records_.end(), spare_, spare_.begin());
    Record& record = records_.back();
    record.placement = placement;
    record.pick = std::move(pick);
    record.chosen = chosen_;
    record.linked = linked;
    record.frames =
        static_cast<int>(std::clamp<std::int64_t>(pushed_ - lastArrival_, 1, kLongestShot));
    record.patience = static_cast<int>(std::min(kLongestHiding * rate_, 1e4)) + 2;
    record.arrival = lastArrival_ = pushed_;
    record.unpulled = 1;
    record.settled = record.drawn = false;
    pool_.inParallel([&] { record.colour = observation.current->colour; },
                     [&] {
                       if (linked && renderer_.tracks())
                         record.backward = observation.pair->backward;
                     });
    for (int k = 0; k < priorCount_; ++k) {
      if (observation.priors[k] != nullptr) record.priors[k] = *observation.priors[k];
    }
    if (unsettled_ == records_.end()) --unsettled_;
    if (held_ == records_.end()) --held_;
  }

  void releaseOldest() {
    // A shot's first frame has no flow to work on, and says nothing of the others' time.
    const auto add = [&] { solver_->add(intake_->take()); };
    held_->linked ? strain_.time(add) : add();
    ++held_;
    if (!sight_) return;
    reportState_.keyFrames = sight_->keyFrames();
    reportState_.networkSeconds = sight_->seconds();
  }

  void releaseBefore(std::int64_t arrival) {
    while (held_ != records_.end() && held_->arrival < arrival) releaseOldest();
  }

  void settleOldest() {
    solver_->settle(unsettled_->verdict);
    unsettled_++->settled = true;
  }

  Settings settings_;
  Settings graphSettings_ = settings_;  // With what the hold leaves of the lookahead.
  Tuning tuning_;
  StageTimes times_;
  Report::State reportState_;
  Report report_{reportState_};
  ThreadPool pool_;
  int hold_ = 0;
  std::optional<Sight> sight_;
  std::optional<Choice> choice_;
  std::optional<Intake> intake_;
  std::unique_ptr<Backend> backend_;
  std::unique_ptr<Solver> solver_;
  Size grid_;
  int priorCount_ = 0;

  // Records move between the two lists, so that a steady stream allocates none.
  std::list<Record> records_;
  std::list<Record> spare_;
  std::list<Record>::iterator unsettled_ = records_.end();
  std::list<Record>::iterator held_ = records_.end();  // The first that the graph has not taken.
  std::int64_t pushed_ = 0;
  std::int64_t lastArrival_ = 0;
  int shotLength_ = 0;
  std::uint64_t shotBytes_ = 0;

  Rect visible_;
  double rate_ = 30;
  Selection selection_;
  bool choosing_ = false;  // That is for the next frame.
  bool chosen_ = false;
  bool hurried_ = false;
  Strain strain_;
  Zones zones_;
  Renderer renderer_;
};

Engine::Engine(const Settings& settings) : Engine(settings, {}, nullptr) {}

Engine::Engine(const Settings& settings, const ExtraSettings& extras)
    : Engine(settings, extras, nullptr) {}

Engine::Engine(const Settings& settings, std::unique_ptr<Backend> device)
    : Engine(settings, {}, std::move(device)) {}

Engine::Engine(const Settings& settings, const ExtraSettings& extras,
               std::unique_ptr<Backend> device)
    : state_(std::make_unique<State>(settings, extras, std::move(device))) {}

Engine::~Engine() = default;

void Engine::describeStream(Rect visible, double framesPerSecond) {
  state_->describeStream(visible, framesPerSecond);
}

void Engine::push(const Frame& frame) {
  state_->push(frame);
}

bool Engine::ready() const {
  return state_->ready();
}

Object Engine::pull(const Frame& frame, const MaskView& mask, const MaskStyle& style) {
  return state_->pull(frame, mask, style, {});
}

Object Engine::pull(const Frame& frame, const MaskView& mask, const MaskStyle& style,
                    const MaskView& labels) {
  return state_->pull(frame, mask, style, labels);
}

void Engine::selectPoint(double x, double y) {
  constexpr double kFar = 1e9;
  if (!(std::abs(x) < kFar && std::abs(y) < kFar))
    throw Error("select: The point lies outside any picture.");
  state_->select(
      {Selection::Point, {static_cast<int>(std::floor(x)), static_cast<int>(std::floor(y)), 1, 1}});
}

void Engine::selectBox(Rect box) {
  if (box.empty()) throw Error("select: The box is empty.");
  state_->select({Selection::Box, box});
}

void Engine::selectMask(const MaskView& labels) {
  const auto [width, height] = labels.size;
  if (labels.data == nullptr || std::min(width, height) < 1 || std::max(width, height) > kMaxSide)
    throw Error("select: The mask is not within 1x1 to 8192x8192.");
  Selection selection{Selection::Mask, {}, PlaneOf<std::uint8_t>(labels.size)};
  for (int y = 0; y < height; ++y)
    std::copy_n(labels.data + y * labels.stride, width, selection.labels.row(y));
  state_->select(std::move(selection));
}

void Engine::selectMovers() {
  state_->select({});
}

void Engine::drain() {
  state_->drain();
}

void Engine::reset() {
  state_->reset();
}

void Engine::setHurried(bool hurried) {
  state_->setHurried(hurried);
}

const Report& Engine::report() const {
  return state_->report();
}

const char* Engine::backendName() const {
  return state_->backendName();
}

StageTimes Engine::times() const {
  return state_->times();
}

}  // namespace govos
