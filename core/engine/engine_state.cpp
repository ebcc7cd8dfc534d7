#include "engine/engine_state.h"

#include <utility>

#include "base/extra_settings.h"
#include "engine/backward_choice.h"
#include "engine/backward_labels.h"
#include "image/sums.h"
#include "tracks/pending.h"

namespace govos {
namespace {

bool hasPrior(const Frame& frame) {
  return std::any_of(frame.priors.begin(), frame.priors.end(),
                     [](const Picture& prior) { return !prior.region.empty(); });
}

void requireAnchored(const Settings& settings) {
  if (settings.method != Method::Anchored)
    throw Error("select: Only method=anchored can follow a chosen object.");
}

}  // namespace

Engine::State::State(const Settings& settings, const ExtraSettings& extras,
                     std::unique_ptr<Backend> device)
    : settings_(checked(settings, extras)),
      extras_(extras),
      networks_(settings, extras),
      options_(extras, networks_.trunk != nullptr),
      onDevice_(device != nullptr),
      pool_(std::in_place, settings.threads),
      backend_(std::move(device)),
      shot_(settings) {
  startWorkers();
}

void Engine::State::startWorkers() {
  if (!onDevice_) {
    backend_ = settings_.backend == CpuBackend::Reference ? makeReferenceBackend()
                                                          : makeCpuBackend(*pool_);
  }
  reportState_.appearance = networks_.appearance;
  reportState_.warning = networks_.warning;
  appearance_.reset();
  if (networks_.trunk) {
    reportState_.inferenceProvider = networks_.trunk->provider();
    appearance_.emplace(networks_, settings_, *pool_);
  }
  sam_.reset();
  if (networks_.sam) sam_ = std::make_unique<SamStage>(networks_.sam, *pool_);
  tracking_.use(networks_.confirmer);
  intake_.emplace(holdFor(0), *pool_);
  renderer_.emplace(settings_.preset, drawingPool_.emplace(settings_.threads));
  // A device is driven from the caller's thread alone.
  ahead_.emplace([this] { process(); }, threadCountFor(settings_.threads) > 1 && !onDevice_);
}

bool Engine::State::reconfigure(const Settings& settings, const ExtraSettings& extras) {
  ahead_->finish();
  checked(settings, extras);
  if (settings.method != Method::Anchored && (prompts_.chosen() || prompts_.pending()))
    return false;
  const bool breaks = settings != settings_ || extras_.state().breaksFor(extras.state());
  const Networks networks = breaks ? Networks(settings, extras) : networks_;
  options_ = ObjectOptions(extras, networks.trunk != nullptr);
  if (!options_.identities) listing_.dismiss();
  extras_ = extras;
  if (!breaks) return true;

  drain();
  solver_.reset();
  settings_ = settings;
  networks_ = networks;
  shot_ = ShotCounter(settings);
  // Each is made again in its place, so that what refers to it stays valid.
  pool_.emplace(settings.threads);
  startWorkers();
  return true;
}

void Engine::State::describeStream(Rect visible, double framesPerSecond) {
  visible_ = visible;
  if (framesPerSecond > 0)
    interval_ = static_cast<Seconds>(std::clamp(1 / framesPerSecond, 1e-9, 1e4));
}

/// Only SAM and later prompts gain by waiting for the end of a chosen object's shot.
int Engine::State::lookahead() const {
  const bool waits = !prompts_.chosen() || waitsForPrompts_ || sam_;
  return settings_.lookahead == kWholeShot && !waits ? Settings().lookahead : settings_.lookahead;
}

int Engine::State::holdFor(Seconds interval) const {
  if (appearance_) return appearance_->schedule().holdFor(settings_.lookahead, interval);
  // One frame lets the graph work beside the flow, if the lookahead can spare it.
  constexpr int kSpare = 4;
  return settings_.method == Method::Anchored &&
                 (settings_.lookahead == kWholeShot || settings_.lookahead >= kSpare)
             ? 1
             : 0;
}

void Engine::State::push(const Frame& frame) {
  ahead_->finish();
  checkPicture(frame.picture);
  prepareSolver(frame);
  const bool follows = shot_.open() && (frame.skip || frame.forward.vectors != nullptr ||
                                        frame.backward.vectors != nullptr);
  if (!follows) drain();
  if (lookahead() == kWholeShot) makeRoom(frame);
  ++pushed_;
  ++framesSince_;
  timeSince_ += interval_;

  const bool plain = follows && !prompts_.pending() && !hasPrior(frame);
  const IdleGate::Verdict verdict =
      plain && !frame.skip ? idleGate_.judge(frame, timeSince_) : IdleGate::Admit;
  if (verdict == IdleGate::Wake) std::tie(framesSince_, timeSince_) = std::pair(1, interval_);
  const bool unread = (follows && frame.skip) || verdict == IdleGate::Pass;
  if (!unread) {
    const Stopwatch stopwatch(times_.read);
    intake_->readPicture(frame.picture, grid_);
  }
  if (unread || (plain && intake_->repeats())) {
    timeline_.repeat();
  } else {
    admit(frame, follows, verdict == IdleGate::Rest);
  }
  while (release(holdFor(interval_))) {
  }
  while (lookahead() != kWholeShot && timeline_.overdue(lookahead())) {
    // Repeats use up the lookahead.
    while (timeline_.overdueFrameIsHeld()) release(0);
    settle();
    if (settings_.lookahead == kWholeShot) carryChoiceBack(timeline_.stopWithholding());
  }
  publishCosts();
  workAhead();
}

void Engine::State::prepareSolver(const Frame& frame) {
  if (!frame.skip) {
    // Another grid starts another shot, in which a chosen object might not be found again.
    if (prompts_.chosen() || prompts_.pending()) effortControl_ = {};
    effort_ = effortControl_.choose(late_, interval_);
  }
  const Size grid = workingSize(frame.picture, gridSideFor(settings_.preset, effort_));
  const int priors = static_cast<int>(frame.priors.size());
  if (solver_ && grid == grid_ && priors == priorCount_) return;
  if (priors > kMaxPriors) throw Error("A frame has more than 4 priors.");
  drain();
  // The paper's method takes only the networks' object from the evidence.
  const bool anchored = settings_.method == Method::Anchored;
  if (anchored || appearance_) {
    if (!evidence_) evidence_.emplace(choice_);
    evidence_->use(appearance(), anchored ? priors : 0);
  } else {
    evidence_.reset();
  }
  grid_ = grid;
  priorCount_ = priors;
  startSolver();
}

void Engine::State::startSolver() {
  Settings left = settings_;  // With what the hold leaves of the lookahead.
  left.lookahead = lookahead() == kWholeShot ? kWholeShot : lookahead() - holdFor(0);
  solver_.reset();
  solver_ = makeSolver({left, *backend_, *pool_, times_, evidence_ ? &*evidence_ : nullptr}, grid_,
                       priorCount_);
}

void Engine::State::admit(const Frame& frame, bool follows, bool resting) {
  bool joined = follows;
  if (follows) {
    const Stopwatch stopwatch(times_.read);
    joined = intake_->readFlow(frame);
  }
  const Rect region = frame.picture.region;
  const Placement placement{visible_.empty() ? region : visible_, region, grid_};
  const int before = lookahead();
  const bool free = !prompts_.chosen();
  std::optional<Pick> pick = prompts_.take(placement);
  // A choice starts a shot, so that no earlier label reaches it. If the frames before it are still
  // there and have no other choice, they wait for its objects.
  if (pick && joined && (free || pick->adds) && before == kWholeShot) {
    timeline_.withhold();
    settleAll();
  } else if (pick || !joined) {
    drain();
  }
  if (pick && pick->adds) keepChoice(joined, *pick);
  if (pick) waitsForPrompts_ = expecting_;
  if (lookahead() != before) startSolver();

  const Stopwatch stopwatch(times_.read);
  Observation& observation = intake_->admit(frame.priors, options_.zones.on(placement),
                                            pick ? &*pick : nullptr, joined && !pick);
  observation.interval = std::exchange(timeSince_, 0.0F);
  observation.effort = effort_;
  observation.resting = resting;
  if (const int hold = holdFor(interval_); hold == 0) {
    observation.picture = &frame.picture;
  } else if (appearance_) {
    appearance_->prepare(frame.picture, observation, hold);
  }
  shot_.addFrame();

  FrameRecord& next = timeline_.append();
  next.placement = placement;
  next.pick = std::move(pick);
  record(observation, joined, next);
  if (sam_) {
    sam_->prepare(frame.picture, joined ? &intake_->newestPair().forward.flow : nullptr, effort_,
                  next);
  }
}

void Engine::State::keepChoice(bool joined, Pick& pick) {
  const TrackList& tracks = tracking_.tracks();
  if (!joined || tracks.owners().size() != grid_) return;
  const Link& backward = intake_->pendingPair().backward;
  backward.fetch(solver_->draft(), pick.cover);
  pick.owners.generate(grid_, [&](int i) {
    const int slot = tracks.owners()[backward.target[i]];
    return tracks.tracks()[slot].chosen ? slot : 0;
  });
}

void Engine::State::record(const Observation& observation, bool joined, FrameRecord& record) {
  record.chosen = prompts_.chosen();
  record.joined = joined;
  record.prompts.clear();
  record.tracked = false;
  record.tracks.coming.resize({});
  record.looks.clear();
  record.linked = observation.pair != nullptr;
  record.number = pushed_ - 1;
  record.frames = std::exchange(framesSince_, 0);
  record.interval = observation.interval;
  record.wholeShot = lookahead() == kWholeShot;
  pool_->inParallel([&] { record.colour = observation.current->colour; },
                    [&] {
                      if (joined) record.backward = intake_->newestPair().backward;
                    });
  for (int k = 0; k < priorCount_; ++k) {
    if (observation.priors[k] != nullptr) record.priors[k] = *observation.priors[k];
  }
}

void Engine::State::track(const Observation& observation, FrameRecord& record) {
  const Stopwatch stopwatch(times_.evidence);
  const bool anchored = settings_.method == Method::Anchored;
  const PlaneOf<int> untracked;
  evidence_->observe(observation, solver_->draft(),
                     anchored ? tracking_.tracks().owners() : untracked, *pool_);
  if (anchored) {
    if (record.pick && record.chosen) {
      record.pick = choice_.pick();
      record.prompts = record.pick->parts;
    }
    const StageResults stages = evidence_->results();
    tracking_.follow(observation, stages, options_.sensitivity, record);
    if (record.chosen || (appearance_ && stages.background.fixed))
      evidence_->leaveOut(observation, tracking_.mistakes(stages.background));
    idleGate_.setVacant(!record.chosen && priorCount_ == 0 && tracking_.tracks().empty() &&
                        2 * sumOf(stages.background.known) > static_cast<float>(grid_.area()));
    if (trackWatcher_) trackWatcher_(record, tracking_.tracks());
    if (appearance_) evidence_->attendTo(tracking_.targets());
  } else {
    // The paper's method owes its labels to no seed, and is tracked once they are final.
    record.looks.take(appearance_->chains().ready(), grid_);
    const Rect box = boxAbove(evidence_->seeds().current, 0.5F);
    evidence_->attendTo(std::vector<Target>(box.empty() ? 0 : 1, {box}));
  }
}

void Engine::State::process() {
  const auto work = [this] {
    if (evidence_) track(*observation_, *taken_);
    solver_->add(*observation_);
  };
  // A shot's first frame has no flow to work on, and says nothing of the others' time.
  taken_->linked ? effortControl_.time(work) : work();
}

bool Engine::State::take(int hold) {
  taken_ = timeline_.release(hold);
  if (taken_ != nullptr) observation_ = &intake_->take();
  return taken_ != nullptr;
}

bool Engine::State::release(int hold) {
  if (!take(hold)) return false;
  process();
  return true;
}

/// The frame that the next push would release needs nothing of that push. So it is processed while
/// the caller draws a mask, and decodes the next picture and finds its flow.
void Engine::State::workAhead() {
  const int hold = holdFor(interval_);
  if (hold > 0 && settings_.method == Method::Anchored && take(hold - 1)) ahead_->start();
}

void Engine::State::publishCosts() {
  publishedTimes_ = times_;
  if (!appearance_) return;
  reportState_.keyFrames = appearance_->keyFrames();
  reportState_.networkSeconds = appearance_->seconds();
}

StageTimes Engine::State::times() const {
  StageTimes times = publishedTimes_;
  times.render = times_.render;
  return times;
}

/// A long shot goes through the graph in stretches. The last third of each is the first of the
/// next, so that no frame is settled without many after it.
void Engine::State::makeRoom(const Frame& frame) {
  const int recordPlanes = 10 + priorCount_ + (sam_ ? 6 : 0);
  const std::size_t bytes = solver_->frameBytes() + recordPlanes * sizeof(float) * grid_.area();
  const int stretch =
      settings_.method == Method::Anchored ? ShotBudget(settings_).stretchFor(bytes) : 0;
  shot_.reserve(frame.heldBytes + (stretch == 0 ? bytes : 0));
  if (stretch == 0 || timeline_.framesInGraph() < stretch) return;
  timeline_.withhold();
  solver_->endShot();
  while (timeline_.framesInGraph() > stretch / 3) settle(true);
}

void Engine::State::settle(bool early) {
  FrameRecord& record = timeline_.settle();
  solver_->settle(record.result);
  if (const FrameRecord* later = timeline_.oldestUnsettled()) learnFrom(*later, record);
  record.early = early;
  if (record.wholeShot && settings_.method == Method::Anchored)
    timeline_.store(record, ShotBudget(settings_).records);
}

void Engine::State::settleAll() {
  // The frames that were held must not make the graph any longer, or it would keep their memory.
  const int most = lookahead() == kWholeShot ? INT_MAX : lookahead() - holdFor(interval_);
  do {
    // A choice may just have ended a whole shot, whose frames wait for endShot().
    while (timeline_.framesInGraph() > most && !timeline_.oldestUnsettled()->wholeShot) settle();
  } while (release(0));
  if (timeline_.overdue(0)) solver_->endShot();
  while (timeline_.overdue(0)) settle();
}

void Engine::State::drain() {
  ahead_->finish();
  settleAll();
  publishCosts();
  carryChoiceBack(timeline_.stopWithholding());
  shot_.endShot();
  idleGate_ = {};
}

void Engine::State::reset() {
  ahead_->cancel();
  // A choice that has not been drawn yet is made again.
  if (timeline_.holdsChoice()) prompts_.repeat();
  tracking_.reset();
  evidence_.reset();
  timeline_.clear();
  intake_->discard();
  solver_.reset();
  shot_.endShot();
  idleGate_ = {};
}

void Engine::State::select(Selection selection) {
  if (selection.kind != Selection::Movers) requireAnchored(settings_);
  prompts_.select(std::move(selection));
}

void Engine::State::addPrompt(Selection selection) {
  requireAnchored(settings_);
  prompts_.add(std::move(selection));
}

/// The graph may find an object of a whole shot long before its track began, so those frames are
/// shared out from the last to the first.
void Engine::State::finish(Records records, float threshold) {
  const auto tell = [&](double share) { return !progressWatcher_ || progressWatcher_(share); };
  // A watcher hears from a long shot's other passes too, which take seconds.
  const auto use = [&](std::size_t k, double share) -> FrameRecord& {
    constexpr std::size_t kFramesToAWord = 256;
    if ((k + 1) % kFramesToAWord == 0) tell(share);
    return records[k];
  };
  carryLabelsBack(records);
  for (std::size_t k = 0; k < records.size(); ++k) {
    FrameRecord& record = use(k, 0);
    ownership_.finishLabels(record, options_.minArea, threshold);
    if (!record.tracked) tracking_.followFinal(threshold, record);
  }
  for (std::size_t k = records.size(); k-- > 0;) {
    if (k + 1 < records.size()) carryOwnersBack(records[k + 1], records[k]);
    ownership_.share(use(k, 0), threshold);
  }
  if (records.size() > 0 && records.notes()[0]->wholeShot) {
    judgeByLife(records.notes());
    // SAM would outline a sofa as well as a mover, and through all of the shot.
    if (sam_) rejectDoubtful(records.notes());
  }
  if (sam_) {
    sam_->outline(records, progressWatcher_);
    for (std::size_t k = 0; k < records.size(); ++k) {
      FrameRecord& record = use(k, 1);
      ownership_.finishLabels(record, options_.minArea, threshold);
      ownership_.share(record, threshold);
    }
  }
  ComingOwners coming;
  for (std::size_t k = records.size(); k-- > 1;)
    coming.carryBack(records[k], use(k - 1, sam_ ? 1 : 0));
}

Object Engine::State::pull(const Frame& frame, const MaskView& mask, const MaskStyle& style,
                           const MaskView& labels) {
  if (!ready()) throw Error("No frame is ready to be pulled.");
  checkPicture(frame.picture);
  if (mask.size != frame.picture.region.size())
    throw Error("The mask does not have the size of the picture's region.");
  if (labels.data != nullptr && (labels.size != mask.size || !options_.identities))
    throw Error("A label picture needs identities, and the size of the mask.");
  const Stopwatch stopwatch(times_.render);
  finish(timeline_.takeUnfinished(), static_cast<float>(style.threshold));

  const auto [record, again] = timeline_.pull();
  listing_.show(options_.listing, record.chosen, record.tracks);
  reportState_.startFrame(record.chosen);
  markPending(record.tracks, record.chosen, reportState_.unconfirmed);
  Report::State* report = options_.identities ? &reportState_ : nullptr;
  const Object object = renderer_->draw(record, effort_, {frame, mask, labels, style, report});
  if (report != nullptr)
    listing_.reportChanges(record.tracks, again ? 0 : record.interval, *report);
  return object;
}

}  // namespace govos
