#include "engine/engine_state.h"

#include <utility>

#include "engine/backward_choice.h"

namespace govos {
namespace {

/// Puts a setting's name before what its parser has to say.
template <typename Parse>
auto parsed(const std::string& name, const Parse& parse) {
  try {
    return parse();
  } catch (const Error& error) {
    throw Error(name + ": " + error.what());
  }
}

std::optional<AppearanceStage> openAppearance(const Settings& settings, const ExtraSettings& extras,
                                              ThreadPool& pool, Report::State& report) {
  const Networks networks(settings, extras);
  report.appearance = networks.appearance;
  report.warning = networks.warning;
  if (!networks.trunk) return {};
  report.inferenceProvider = networks.trunk->provider();
  return std::optional<AppearanceStage>(std::in_place, networks, settings, pool);
}

bool hasPrior(const Frame& frame) {
  return std::any_of(frame.priors.begin(), frame.priors.end(),
                     [](const Picture& prior) { return !prior.region.empty(); });
}

}  // namespace

Engine::State::State(const Settings& settings, const ExtraSettings& extras,
                     std::unique_ptr<Backend> device)
    : settings_(checked(settings, extras)),
      pool_(settings.threads),
      backend_(device                                      ? std::move(device)
               : settings.backend == CpuBackend::Reference ? makeReferenceBackend()
                                                           : makeCpuBackend(pool_)),
      zones_(parsed("ignore", [&] { return Zones(extras.ignore()); })),
      renderer_({parsed("min-area", [&] { return parseArea(extras.minArea()); }),
                 extras.identities(), extras.maxObjects(), settings.preset},
                pool_, reportState_),
      appearance_(openAppearance(settings, extras, pool_, reportState_)),
      choice_(appearance_ ? &*appearance_ : nullptr),
      intake_(holdFor(0), pool_),
      shot_(settings) {}

void Engine::State::describeStream(Rect visible, double framesPerSecond) {
  visible_ = visible;
  if (framesPerSecond > 0)
    interval_ = static_cast<Seconds>(std::clamp(1 / framesPerSecond, 1e-9, 1e4));
}

int Engine::State::holdFor(Seconds interval) const {
  return appearance_ ? appearance_->schedule().holdFor(settings_.lookahead, interval) : 0;
}

void Engine::State::push(const Frame& frame) {
  checkPicture(frame.picture);
  prepareSolver(frame);
  const bool follows = shot_.open() && (frame.skip || frame.forward.vectors != nullptr ||
                                        frame.backward.vectors != nullptr);
  if (!follows) drain();
  const int recordPlanes = 9 + priorCount_;
  shot_.reserve(frame.heldBytes + solver_->frameBytes() +
                recordPlanes * sizeof(float) * grid_.area());
  ++framesSince_;
  timeSince_ += interval_;

  if (!(follows && frame.skip)) {
    const Stopwatch stopwatch(times_.read);
    intake_.readPicture(frame.picture, grid_);
  }
  if (follows && (frame.skip || (!choosing_ && !hasPrior(frame) && intake_.repeats()))) {
    timeline_.repeat();
  } else {
    admit(frame, follows);
  }
  while (release(holdFor(interval_))) {
  }
  while (settings_.lookahead != kWholeShot && timeline_.overdue(settings_.lookahead)) {
    // Repeats use up the lookahead.
    while (timeline_.overdueFrameIsHeld()) release(0);
    solver_->settle(timeline_.settle().result);
  }
}

void Engine::State::prepareSolver(const Frame& frame) {
  if (!frame.skip) {
    // Another grid starts another shot, in which a chosen object might not be found again.
    if (chosen_ || choosing_) effortControl_ = {};
    effort_ = effortControl_.choose(late_, interval_);
  }
  const Size grid = workingSize(frame.picture, gridSideFor(settings_.preset, effort_));
  const int priors = static_cast<int>(frame.priors.size());
  if (solver_ && grid == grid_ && priors == priorCount_) return;
  if (priors > kMaxPriors) throw Error("A frame has more than 4 priors.");
  drain();
  solver_.reset();
  grid_ = grid;
  priorCount_ = priors;
  Settings left = settings_;  // With what the hold leaves of the lookahead.
  if (left.lookahead != kWholeShot) left.lookahead -= holdFor(0);
  solver_ =
      makeSolver({left, *backend_, pool_, times_, appearance_ ? &*appearance_ : nullptr, choice_},
                 grid, priors);
}

void Engine::State::admit(const Frame& frame, bool follows) {
  bool joined = follows;
  if (follows) {
    const Stopwatch stopwatch(times_.read);
    joined = intake_.readFlow(frame);
  }
  const Rect region = frame.picture.region;
  const Placement placement{visible_.empty() ? region : visible_, region, grid_};
  std::optional<Pick> pick;
  if (std::exchange(choosing_, false)) pick.emplace().place(selection_, placement);
  // A choice starts a shot, so that no earlier label reaches it. If the frames before it are still
  // there and have no choice of their own, they wait for its object.
  if (pick && joined && !chosen_ && settings_.lookahead == kWholeShot) {
    timeline_.withhold();
    settleAll();
  } else if (pick || !joined) {
    drain();
  }
  if (pick) chosen_ = pick->kind != Selection::Movers;

  const Stopwatch stopwatch(times_.read);
  Observation& observation =
      intake_.admit(frame.priors, zones_.on(placement), pick ? &*pick : nullptr, joined && !pick);
  observation.interval = std::exchange(timeSince_, 0.0F);
  observation.effort = effort_;
  if (const int hold = holdFor(interval_); hold > 0) {
    appearance_->prepare(frame.picture, observation, hold);
  } else {
    observation.picture = &frame.picture;
  }
  shot_.addFrame();

  FrameRecord& next = timeline_.append();
  next.placement = placement;
  next.pick = std::move(pick);
  record(observation, joined, next);
}

void Engine::State::record(const Observation& observation, bool joined, FrameRecord& record) {
  record.chosen = chosen_;
  record.linked = observation.pair != nullptr;
  record.frames = std::exchange(framesSince_, 0);
  record.interval = observation.interval;
  const bool keepsFlow = joined && (renderer_.tracks() || settings_.lookahead == kWholeShot);
  pool_.inParallel([&] { record.colour = observation.current->colour; },
                   [&] {
                     if (keepsFlow) record.backward = intake_.newestPair().backward;
                   });
  for (int k = 0; k < priorCount_; ++k) {
    if (observation.priors[k] != nullptr) record.priors[k] = *observation.priors[k];
  }
}

bool Engine::State::release(int hold) {
  const FrameRecord* record = timeline_.release(hold);
  if (record == nullptr) return false;
  // A shot's first frame has no flow to work on, and says nothing of the others' time.
  const auto add = [&] { solver_->add(intake_.take()); };
  record->linked ? effortControl_.time(add) : add();
  if (appearance_) {
    reportState_.keyFrames = appearance_->keyFrames();
    reportState_.networkSeconds = appearance_->seconds();
  }
  return true;
}

void Engine::State::settleAll() {
  while (release(0)) {
  }
  if (timeline_.overdue(0)) solver_->endShot();
  while (timeline_.overdue(0)) solver_->settle(timeline_.settle().result);
}

void Engine::State::drain() {
  settleAll();
  carryChoiceBack(timeline_.stopWithholding());
  shot_.endShot();
}

void Engine::State::reset() {
  // A choice that has not been drawn yet is made again.
  choosing_ = choosing_ || timeline_.holdsChoice();
  renderer_.reset();
  timeline_.clear();
  intake_.discard();
  solver_.reset();
  shot_.endShot();
}

void Engine::State::select(Selection selection) {
  if (selection.kind != Selection::Movers && settings_.method != Method::Anchored)
    throw Error("select: Only method=anchored can follow a chosen object.");
  choosing_ = selection.kind != Selection::Movers || chosen_;
  selection_ = std::move(selection);
}

Object Engine::State::pull(const Frame& frame, const MaskView& mask, const MaskStyle& style,
                           const MaskView& labels) {
  if (!ready()) throw Error("No frame is ready to be pulled.");
  checkPicture(frame.picture);
  if (mask.size != frame.picture.region.size())
    throw Error("The mask does not have the size of the picture's region.");
  if (labels.data != nullptr && (labels.size != mask.size || !renderer_.options().identities))
    throw Error("A label picture needs identities, and the size of the mask.");
  const Stopwatch stopwatch(times_.render);
  const auto [record, again] = timeline_.pull();
  return renderer_.draw(record, again, effort_, frame, mask, style, labels);
}

}  // namespace govos
