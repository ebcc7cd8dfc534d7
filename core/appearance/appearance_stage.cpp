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
      networks.appearance >= Appearance::Full && (!networks.userModel || preset >= Preset::Quality);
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
  return !std::ranges::all_of(prepared_, allDone, &Prepared::keyViews) ||
         !std::ranges::all_of(chains_.all(), allDone, &KeyFrame::views);
}

void AppearanceStage::startUserModel(const Picture& picture, Size grid, KeyView& key) {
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
  hasBeenLate_ = hasBeenLate_ || !allowanceOf(frame.effort).waitsForTrunk;
  const KeyFrameSchedule::Plan plan = schedule_.plan(frame, attention_, hold, busy());
  if (frame.pair == nullptr) {
    prepared_.clear();
    userRuns_ = {};
  }
  Prepared& prepared = prepared_.emplace_back();
  prepared.delay = plan.delay;
  for (const Framing& framing : plan.views) {
    View& view = prepared.views.emplace_back();
    reader_.read(picture, frame.grid(), framing.nodes, framing.tokens, pool_, view);
    if (!plan.key) continue;
    prepared.keyViews.push_back(std::make_unique<KeyView>(
        networks_, view, reader_.readFlow(frame.pair, view, pool_), queue_));
  }
  if (plan.key && networks_.userModel) startUserModel(picture, frame.grid(), *prepared.keyViews[0]);
  // A finer view has the last word.
  std::ranges::stable_sort(prepared.views, std::greater(), &View::nodesPerToken);
}

void AppearanceStage::takeKeyFrames(const Observation& frame) {
  newKey_ = nullptr;
  while (const KeyFrame* key = chains_.takeDue(waits() || frame.pick != nullptr)) {
    for (const auto& view : key->views) {
      const auto [trunk, user] = view->result().seconds;
      seconds_ += trunk + user;
      if (user > 0) userSeconds_ = user;
    }
    ++keyFrames_;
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
    // An old answer is worth less, until it counts no more than one for the whole picture.
    constexpr Seconds kMemory = 1;
    const float kept = keptOver(frame.interval, kMemory) + 1e-6F;
    const float coarsest =
        Framing{{0, 0, grid.width, grid.height}, ScheduleParameters().tokens}.nodesPerToken();
    map.nodesPerToken.generate(
        grid, [&](int i) { return greater(warped_[i], lesser(warped_[i] / kept, coarsest)); });
  }
  chains_.followEntries(frame, map.entered);
  map.userMap.resize({});
  // NOLINTNEXTLINE(modernize-loop-convert): clang 14 cannot compile GCC 12's views.
  for (auto key = chains_.all().rbegin(); key != chains_.all().rend(); ++key) {
    if (!key->ready || key->views[0]->result().userMap.area() == 0) continue;
    const Plane& found = key->views[0]->result().userMap;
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
  if (!prepared.keyViews.empty())
    chains_.add(std::move(prepared.keyViews), prepared.delay, frame.grid());
  takeKeyFrames(frame);
  carry(frame, map);
  views_ = std::move(prepared.views);
  if (chains_.ready().empty()) views_.clear();
  features_.resize(std::max(features_.size(), views_.size()));
  for (std::size_t k = 0; k < views_.size(); ++k)
    blendFeatures(chains_.ready(), views_[k], features_[k]);
}

bool AppearanceStage::ask(const Hints& hints, ObjectMap& map) {
  const Stopwatch stopwatch(seconds_);
  for (std::size_t k = 0; k < views_.size(); ++k) {
    head_.run(views_[k], features_[k], hints, pool_, answer_);
    takeAnswer(views_[k], features_[k], map);
  }
  return !views_.empty();
}

void AppearanceStage::classify(ObjectMap& map) const {
  constexpr int kStride = 3;
  const auto [width, height] = map.object.size();
  map.vehicle.assign({width, height}, 0);
  map.known.assign({width, height}, 0);
  for (int y = 0; y < height; y += kStride) {
    for (int x = 0; x < width; x += kStride) {
      const int right = std::min(x + kStride, width);
      const int bottom = std::min(y + kStride, height);
      if (map.object((x + right) / 2, (y + bottom) / 2) < 0.05F) continue;
      const auto [other, person, animal, vehicle, scenery] =
          looksAt((x + right) / 2, (y + bottom) / 2).shares;
      for (int row = y; row < bottom; ++row) {
        for (int column = x; column < right; ++column) {
          map.vehicle(column, row) = vehicle > other + person + animal ? 1 : 0;
          map.known(column, row) =
              lesser(map.object(column, row), person + animal + vehicle) > 0.5F ? 1 : 0;
        }
      }
    }
  }
}

void AppearanceStage::takeAnswer(const View& view, const ViewFeatures& features, ObjectMap& map) {
  const Rect nodes = view.nodes;
  const Size cells = features.nodesPerToken.size();
  const float own = view.nodesPerToken();
  for (int y = 0; y < nodes.height; ++y) {
    const float* seen = features.nodesPerToken.row(y * cells.height / nodes.height);
    warped_.generate({nodes.width, 1},
                     [&](int x) { return greater(seen[x * cells.width / nodes.width], own); });
    const float* answer = answer_.row(y);
    float* object = &map.object(nodes.x, nodes.y + y);
    float* coarseness = &map.nodesPerToken(nodes.x, nodes.y + y);
    for (int x = 0; x < nodes.width; ++x) {
      const float now = warped_[x];
      const float ratio = coarseness[x] / now;
      const float share = now >= kUnseen ? 0 : lesser(ratio * ratio, 1);
      object[x] = mix(object[x], answer[x], share);
      coarseness[x] = mix(coarseness[x], now, share);
    }
  }
}

}  // namespace govos
