#include "sam/follower.h"

#include "image/filters.h"
#include "image/sums.h"
#include "image/warp.h"

namespace govos {

bool Follower::advance(const FrameRecord& record, const VectorPlanes* flow, ThreadPool& pool) {
  constexpr std::size_t kRecent = 7;
  constexpr float kMostDrift = 0.06F;
  constexpr Seconds kLongestPeriod = 0.33F;
  const Size grid = record.placement.grid;
  const bool broken = flow == nullptr || mask_.size() != grid;
  broken ? carried_.assign(grid, 0) : warp(mask_, *flow, carried_);
  mask_ = carried_;
  sinceKey_ += record.interval;
  // An object that the flow carries well needs SAM less often.
  const bool due = broken || recent_.empty() || drift_ * sinceKey_ > kMostDrift ||
                   isDue(sinceKey_, record.interval, kLongestPeriod);
  if (!due || record.picture.empty()) return false;

  const SamView view(*sam_, record, hidden_ > 0 ? Rect() : boxAbove(carried_, 0.5F), pool);
  const Sam::Answer answer = sam_->recall(view.features(), anchor_, recent_);
  mask_ = view.maskOf(answer);
  const bool seen = !boxAbove(mask_, 0.5F).empty();
  drift_ = (1 - overlapOf(mask_, carried_)) / sinceKey_;
  hidden_ = seen ? 0 : hidden_ + sinceKey_;
  sinceKey_ = 0;
  if (seen) {
    recent_.insert(recent_.begin(), sam_->memorise(view.features(), answer, false));
    recent_.resize(std::min(recent_.size(), kRecent));
  }
  return true;
}

std::vector<FollowedObject> objectsOfPrompts(const Sam& sam, const FrameRecord& record,
                                             ThreadPool& pool) {
  const std::vector<Sighting>& sightings = record.tracks.sightings;
  std::vector<FollowedObject> objects;
  for (const Pick::Part& prompt : record.prompts) {
    if (prompt.slot >= std::ssize(sightings) || sightings[prompt.slot].serial == 0 ||
        boxAbove(prompt.found, 0.5F).empty())
      continue;
    for (Anchor& anchor : anchorsOn(sam, record, prompt, pool))
      objects.push_back({{sam, std::move(anchor), prompt.slot}, sightings[prompt.slot]});
  }
  return objects;
}

}  // namespace govos
