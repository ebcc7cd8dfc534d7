#include "appearance/appearance_stage.h"

#include "image/warp.h"

namespace govos {
namespace {

/// Two let one key frame start while the last one ends. A user's model takes another.
int queueThreadsFor(int threads) {
  const int count = threadCountFor(threads);
  return count == 1 ? 0 : std::min(count, 3);
}

ScheduleParameters scheduleFor(const Networks& networks, Preset preset) {
  // A user's model takes the time that larger views would.
  const bool full =
      networks.appearance == Appearance::Full && (!networks.userModel || preset == Preset::Quality);
  if (full) return ScheduleParameters::full();
  // Its outline is only carried along the flow, and not drawn again in each frame.
  return networks.userModel ? ScheduleParameters{.keyPeriod = 0.2F} : ScheduleParameters();
}

}  // namespace

AppearanceStage::AppearanceStage(const Networks& networks, const Settings& settings,
                                 ThreadPool& pool)
    : networks_(networks),
      pool_(pool),
      queue_(queueThreadsFor(settings.threads)),
      schedule_(scheduleFor(networks, settings.preset)),
      head_(networks.head) {}

bool AppearanceStage::busy() const {
  if (waits()) return false;
  const auto& keys = chains_.all();
  return std::any_of(prepared_.begin(), prepared_.end(),
                     [](const Prepared& frame) { return frame.key && !frame.key->done(); }) ||
         std::any_of(keys.begin(), keys.end(), [](const auto& key) { return !key.frame->done(); });
}

void AppearanceStage::startUserModel(const Picture& picture, Size grid, KeyFrame& key) {
  // With no thread to run it, a live stream stands still meanwhile.
  constexpr double kBrief = 0.02;  // Seconds.
  if (hasBeenLate_ && !queue_.hasThreads() && userSeconds_ > kBrief) return;
  // Most networks halve their picture five times, and were trained at about 320 x 320.
  constexpr int kSquare = 32;
  constexpr int kSquares = 100;
  const Size fixed = networks_.userModel->size();
  const Size free = sizeInSquares(grid, kSquares, kSquare);
  Tensor rgb;
  reader_.readRgb(
      picture,
      {fixed.width > 0 ? fixed.width : free.width, fixed.height > 0 ? fixed.height : free.height},
      pool_, rgb);
  key.startUserModel(networks_, std::move(rgb), userRuns_, queue_);
}

void AppearanceStage::prepare(const Picture& picture, const Observation& frame, int hold) {
  hasBeenLate_ = hasBeenLate_ || frame.effort != Effort::Full;
  const KeyFrameSchedule::Plan plan = schedule_.plan(frame, attention_, hold, busy());
  if (frame.pair == nullptr) {
    prepared_.clear();
    userRuns_ = {};
  }
  Prepared& prepared = prepared_.emplace_back();
  if (plan.view.empty()) return;
  reader_.read(picture, frame.grid(), plan.view, plan.tokens, pool_, prepared.view);
  if (!plan.key) return;
  prepared.key = std::make_unique<KeyFrame>(networks_, prepared.view, queue_);
  prepared.delay = plan.delay;
  if (networks_.userModel) startUserModel(picture, frame.grid(), *prepared.key);
}

void AppearanceStage::takeKeyFrames(const Observation& frame) {
  newKey_ = nullptr;
  while (const ChainedKeyFrame* key = chains_.takeDue(waits() || frame.pick != nullptr)) {
    const auto [trunk, user] = key->frame->result().seconds;
    ++keyFrames_;
    seconds_ += trunk + user;
    if (user > 0) userSeconds_ = user;
    newKey_ = key;
  }
}

void AppearanceStage::carry(const Observation& frame, ObjectMap& map) {
  const Size grid = frame.grid();
  if (frame.pair == nullptr || chains_.all().empty()) {
    map.object.assign(grid, 0);
    map.nodesPerToken.assign(grid, kUnseen);
  } else {
    warp(map.object, frame.pair->backward.flow, warped_);
    map.object.generate(grid, [&](int i) { return flushed(warped_[i]); });
    frame.pair->backward.fetch(map.nodesPerToken, warped_);
    std::swap(map.nodesPerToken, warped_);
  }
  chains_.followEntries(frame, map.entered);
  map.userMap.resize({});
  // NOLINTNEXTLINE(modernize-loop-convert): clang 14 cannot compile GCC 12's views.
  for (auto key = chains_.all().rbegin(); key != chains_.all().rend(); ++key) {
    if (!key->ready || key->frame->result().userMap.area() == 0) continue;
    const Plane& found = key->frame->result().userMap;
    warped_.resize(grid);
    resampler_.run(componentOf(found), {0, 0, found.width(), found.height()}, warped_, pool_);
    return warp(warped_, key->offset, map.userMap);
  }
}

void AppearanceStage::advance(const Observation& frame, ObjectMap& map) {
  if (frame.picture != nullptr) prepare(*frame.picture, frame, 0);
  Prepared prepared = std::move(prepared_.front());
  prepared_.pop_front();
  chains_.advance(frame, pool_);
  if (prepared.key) chains_.add(std::move(prepared.key), prepared.delay, frame.grid());
  takeKeyFrames(frame);
  carry(frame, map);
  view_ = std::move(prepared.view);
  featured_ = !view_.nodes.empty() && blendFeatures(chains_.all(), view_, blend_, features_);
}

bool AppearanceStage::ask(const Hints& hints, ObjectMap& map) {
  if (!featured_) return false;
  const Stopwatch stopwatch(seconds_);
  head_.run(view_, features_, hints, pool_, answer_);
  // A coarse view corrects a finer one only slowly.
  constexpr float kLeastShare = 0.3F;

  const Rect nodes = view_.nodes;
  const Size cells = features_.nodesPerToken.size();
  const float own = view_.nodesPerToken();
  for (int y = 0; y < nodes.height; ++y) {
    const float* seen = features_.nodesPerToken.row(y * cells.height / nodes.height);
    warped_.generate({nodes.width, 1},
                     [&](int x) { return greater(seen[x * cells.width / nodes.width], own); });
    const float* answer = answer_.row(y);
    float* object = &map.object(nodes.x, nodes.y + y);
    float* coarseness = &map.nodesPerToken(nodes.x, nodes.y + y);
    for (int x = 0; x < nodes.width; ++x) {
      const float now = warped_[x];
      const float ratio = coarseness[x] / now;
      const float share = now >= kUnseen ? 0 : lesser(greater(ratio * ratio, kLeastShare), 1);
      object[x] = mix(object[x], answer[x], share);
      coarseness[x] = mix(coarseness[x], now, share);
    }
  }
  return true;
}

}  // namespace govos
