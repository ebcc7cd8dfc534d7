#include "sam/shot_outliner.h"

#include <map>

#include "image/filters.h"
#include "image/sums.h"
#include "image/warp.h"
#include "sam/redrawing.h"
#include "tracks/track_list.h"

namespace govos {
namespace {

/// The flow that leads from a frame to the one from which a follower has come, a `step` before.
const VectorPlanes& flowBack(Records shot, std::size_t frame, int step) {
  return step > 0 ? shot[frame].backward.flow : shot[frame + 1].arriving;
}

std::uint64_t serialIn(const FrameRecord& record, int slot) {
  const std::vector<Sighting>& sightings = record.tracks.sightings;
  return slot < std::ssize(sightings) ? sightings[slot].serial : 0;
}

}  // namespace

bool ShotOutliner::goOn(double frames) {
  done_ = std::min(done_ + frames, limit_);
  wanted_ = wanted_ && (!watcher_ || watcher_(planned_ > 0 ? done_ / planned_ : 0));
  return wanted_;
}

/// The confirmed ones, with the largest first.
std::vector<ShotOutliner::Life> ShotOutliner::findLives() const {
  std::map<std::uint64_t, Life> bySerial;
  for (std::size_t frame = 0; frame < shot_.size(); ++frame) {
    const std::vector<Sighting>& sightings = shot_.notes()[frame]->tracks.sightings;
    for (int slot = 1; slot < std::ssize(sightings); ++slot) {
      const Sighting& sighting = sightings[slot];
      if (sighting.serial == 0 || !sighting.confirmed || sighting.area == 0) continue;
      Life& life =
          bySerial.try_emplace(sighting.serial, Life{{frame, frame}, slot, sighting}).first->second;
      life.last = frame;
      life.area += sighting.area;
    }
  }
  std::vector<Life> lives;
  lives.reserve(bySerial.size());
  for (const auto& [serial, life] : bySerial) lives.push_back(life);
  std::ranges::stable_sort(lives, std::greater(), &Life::area);
  return lives;
}

/// A person, an animal or a vehicle is also followed before and after its track, for as long again.
ShotOutliner::Stretch ShotOutliner::reachOf(const Life& life) const {
  const std::size_t more =
      life.sighting.objectClass != ObjectClass::Other ? life.last - life.first : 0;
  Stretch reach = life;
  const auto isFree = [&](std::size_t frame) {
    const std::uint64_t serial = serialIn(*shot_.notes()[frame], life.slot);
    return serial == 0 || serial == life.sighting.serial;
  };
  while (reach.first > 0 && life.first - reach.first < more && isFree(reach.first - 1))
    --reach.first;
  while (reach.last + 1 < shot_.size() && reach.last - life.last < more && isFree(reach.last + 1))
    ++reach.last;
  return reach;
}

/// One from each of a few parts of those frames, in which the track has its usual size.
std::vector<Candidate> ShotOutliner::candidatesAmong(std::span<const std::size_t> frames,
                                                     int slot) const {
  constexpr std::size_t kMost = 4;
  constexpr std::size_t kFramesForEach = 4;
  const std::size_t count = std::clamp<std::size_t>(frames.size() / kFramesForEach, 1, kMost);
  std::vector<Candidate> candidates;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t first = frames.size() * k / count;
    const std::span own = frames.subspan(first, frames.size() * (k + 1) / count - first);
    std::vector part(own.begin(), own.end());
    std::ranges::sort(part, {}, [&](std::size_t frame) {
      return std::pair(shot_.notes()[frame]->tracks.sightings[slot].area, frame);
    });
    const std::size_t frame = part[part.size() / 2];
    const Plane rough = restOf(shot_[frame], slot);
    candidates.push_back({frame, rough, SamView(sam_, shot_[frame], boxAbove(rough, 0.5F), pool_)});
  }
  return candidates;
}

/// The key frames in which most of a track is not outlined yet. None if those are few.
std::optional<std::vector<std::size_t>> ShotOutliner::openFramesOf(const Life& life) const {
  constexpr float kLeastOpen = 0.25F;  // Of its key frames.
  std::vector<std::size_t> open;
  int keys = 0;
  for (std::size_t frame = life.first; frame <= life.last; ++frame) {
    const FrameRecord& record = shot_[frame];
    const Sighting& sighting = record.tracks.sightings[life.slot];
    if (record.picture.empty() || sighting.area == 0) continue;
    ++keys;
    if (sumOf(restOf(record, life.slot)) > sighting.area * sighting.level / 2)
      open.push_back(frame);
  }
  if (static_cast<float>(open.size()) < kLeastOpen * static_cast<float>(keys)) return {};
  std::erase_if(open, [&](std::size_t frame) { return crowding_[frame] >= kMostObjects; });
  return open;
}

/// A track may be of one object at first and of another later, or SAM may lose it. So it is started
/// again where much of it is still not outlined. Where SAM is far surer of the `rival`, or of the
/// first start, what remains is no object, and is left out.
void ShotOutliner::outline(Life& life, float rival) {
  constexpr int kMostStarts = 3;
  constexpr float kLeastShare = 0.6F;  // Of that trust.
  for (int start = 0;; ++start) {
    if (start == kMostStarts || !wanted_) return;
    const auto open = openFramesOf(life);
    if (!open) break;
    if (open->empty()) return;
    auto [frame, anchor] = bestAnchorOf(candidatesAmong(*open, life.slot));
    if (anchor.trust < kLeastShare * greater(rival, life.trust)) break;
    if (anchor.trust < kLeastTrust) return;
    life.trust = greater(life.trust, anchor.trust);
    Follower follower(sam_, std::move(anchor), life.slot);
    const Stretch reach = start == 0 ? reachOf(life) : Stretch{open->front(), open->back()};
    followBothWays(follower, frame, reach, life);
  }
  for (std::size_t frame = life.first; frame <= life.last; ++frame)
    shot_.notes()[frame]->tracks.sightings[life.slot].redrawn = true;
}

void ShotOutliner::followBothWays(Follower& follower, std::size_t start, Stretch reach,
                                  const Life& life) {
  drawOutline(follower.mask(), life.slot, life.sighting, shot_[start]);
  ++crowding_[start];
  Follower backward = follower;
  follow(backward, start, reach.first, life);
  follow(follower, start, reach.last, life);
}

/// Draws the frames after `start`, up to and with `end`. Where a key frame shows that the flow has
/// gone wrong, as when the object goes into hiding or comes out, SAM sees the frames before it too.
void ShotOutliner::follow(Follower& follower, std::size_t start, std::size_t end,
                          const Life& life) {
  constexpr float kLeastAgreement = 0.5F;
  const int step = end > start ? 1 : -1;
  std::vector<Plane> carried;  // To the frames since the last key frame...
  Follower atKey = follower;   // ...and as it was there.
  std::size_t frame = start;
  std::size_t furthest = start;
  while (frame != end) {
    const bool again = frame != furthest;
    if (!goOn(again ? 0 : 1)) break;
    frame += step;
    if (!again) ++crowding_[furthest = frame];
    if (again || frame == end) follower.demandKey();
    if (!follower.advance(shot_[frame], &flowBack(shot_, frame, step), pool_)) {
      carried.push_back(follower.mask());
      continue;
    }
    if (!again && !carried.empty() && follower.agreement() < kLeastAgreement) {
      frame -= step * (carried.size() + 1);
      follower = atKey;
      carried.clear();
      continue;
    }
    drawBetween(carried, frame, step, follower.mask(), life);
    carried.clear();
    atKey = follower;
    if ((frame < life.first || frame > life.last) && TrackList::givesUpAfter(follower.hidden(), 0))
      return;
  }
  for (; !carried.empty(); carried.pop_back(), frame -= step)
    drawOutline(carried.back(), life.slot, life.sighting, shot_[frame]);
}

/// Draws a key frame, and the frames before it, from the key frames on both sides. Where those two
/// differ, the frame's own labels decide.
void ShotOutliner::drawBetween(std::span<const Plane> carried, std::size_t key, int step,
                               const Plane& seen, const Life& life) {
  drawOutline(seen, life.slot, life.sighting, shot_[key]);
  Plane later = seen;
  Plane mask;
  std::size_t frame = key;
  for (std::size_t k = carried.size(); k-- > 0;) {
    frame -= step;
    warp(later, flowBack(shot_, frame, -step), mask);
    later = mask;
    FrameRecord& record = shot_[frame];
    const float share = static_cast<float>(k + 1) / static_cast<float>(carried.size() + 1);
    mask.generate(mask.size(), [&, &earlier = carried[k]](int i) {
      return mix(mix(earlier[i], later[i], share), record.result.labels[i],
                 std::abs(earlier[i] - later[i]) / 2);
    });
    drawOutline(mask, life.slot, life.sighting, record);
  }
}

void ShotOutliner::outlineMovers() {
  std::vector<Life> lives = findLives();
  const auto lengthOf = [&](const Life& life) {
    const Stretch reach = reachOf(life);
    return static_cast<double>(reach.last - reach.first + 1);
  };
  for (const Life& life : lives) planned_ += lengthOf(life);
  for (Life& life : lives) {
    limit_ += lengthOf(life);
    float rival = 0;
    for (const Life& other : lives) {
      if (other.first <= life.first && life.last <= other.last) rival = greater(rival, other.trust);
    }
    outline(life, rival);
    goOn(planned_);
  }
}

void ShotOutliner::outlineChoice(std::vector<FollowedObject>& objects) {
  const Stretch whole{0, shot_.size() - 1};
  std::vector<std::pair<std::size_t, FollowedObject>> prompted;  // With their frames.
  for (std::size_t frame = 0; frame < shot_.size(); ++frame) {
    if (shot_.notes()[frame]->prompts.empty() || !goOn(0)) continue;
    for (FollowedObject& object : objectsOfPrompts(sam_, shot_[frame], pool_))
      prompted.emplace_back(frame, std::move(object));
  }
  limit_ = planned_ = static_cast<double>((objects.size() + prompted.size()) * shot_.size());
  for (auto& [follower, sighting] : objects) {
    follower.advance(shot_[0], nullptr, pool_);
    drawOutline(follower.mask(), follower.slot(), sighting, shot_[0]);
    follow(follower, 0, whole.last, {whole, follower.slot(), sighting});
  }
  for (auto& [frame, object] : prompted) {
    followBothWays(object.follower, frame, whole, {whole, object.follower.slot(), object.sighting});
    objects.push_back(std::move(object));
  }
}

}  // namespace govos
