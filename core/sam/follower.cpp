#include "sam/follower.h"

#include "image/filters.h"
#include "image/sums.h"
#include "image/warp.h"

namespace govos {

const Sam::Answer& steadiestOf(std::span<const Sam::Answer> answers, const SamView& view,
                               const Plane& carried) {
  constexpr float kNearly = 0.7F;
  std::vector<float> overlaps;
  for (const Sam::Answer& answer : answers)
    overlaps.push_back(overlapOf(view.maskOf(answer), carried));
  const float enough = kNearly * std::ranges::max(overlaps);
  std::size_t k = 0;
  while (overlaps[k] < enough) ++k;
  return answers[k];
}

bool Follower::advance(const FrameRecord& record, const VectorPlanes* flow, ThreadPool& pool) {
  constexpr std::size_t kRecent = 7;
  constexpr float kMostDrift = 0.06F;
  constexpr Seconds kLongestPeriod = 0.33F;
  const Size grid = record.placement.grid;
  const bool broken = flow == nullptr || mask_.size() != grid;
  Plane carried(grid);
  if (!broken) warp(mask_, *flow, carried);
  mask_ = carried;
  sinceKey_ += record.interval;
  // An object that the flow carries well needs SAM less often.
  const bool due = broken || demanded_ || recent_.empty() || drift_ * sinceKey_ > kMostDrift ||
                   isDue(sinceKey_, record.interval, kLongestPeriod);
  if (!due || record.picture.empty()) return false;

  const SamView view(*sam_, record, hidden_ > 0 ? Rect() : boxAbove(carried, 0.5F), pool);
  const std::vector answers = sam_->recall(view.features(), anchor_, recent_);
  const Sam::Answer& answer = steadiestOf(answers, view, carried);
  mask_ = view.maskOf(answer);
  const bool seen = !boxAbove(mask_, 0.5F).empty();
  agreement_ = overlapOf(mask_, carried);
  drift_ = (1 - agreement_) / sinceKey_;
  hidden_ = seen ? 0 : hidden_ + sinceKey_;
  sinceKey_ = 0;
  demanded_ = false;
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
