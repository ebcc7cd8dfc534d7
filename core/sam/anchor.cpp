#include "sam/anchor.h"

#include "image/filters.h"
#include "image/rects.h"
#include "image/regions.h"
#include "image/sums.h"

namespace govos {
namespace {

/// A memory of a mask as it is. Its pointer is that of the answer to its box that is most like it.
Sam::Memory memoryOf(const SamView& view, const Plane& mask) {
  const Sam::Answers answers = view.prompt(boxAbove(mask, 0.25F));
  const Sam::Answer& nearest = *std::ranges::max_element(
      answers, {}, [&](const Sam::Answer& answer) { return overlapOf(view.maskOf(answer), mask); });
  return view.sam().memorise(view.features(),
                             {.logits = view.logitsOf(mask), .pointer = nearest.pointer}, true);
}

/// SAM finds the frame's object from a memory of the frame itself.
Sam::Answer cleaned(const SamView& view, const Plane& rough) {
  return view.sam().recall(view.features(), memoryOf(view, rough), {}).front();
}

Anchor anchorOf(const SamView& view, const Sam::Answer& answer, float trust) {
  return {view.sam().memorise(view.features(), answer, true), view.maskOf(answer), trust};
}

/// Intersection over union.
float fitOf(Rect a, Rect b) {
  const Rect both = unionOf(a, b);
  const int shared =
      std::max(a.width + b.width - both.width, 0) * std::max(a.height + b.height - both.height, 0);
  return static_cast<float>(shared) /
         static_cast<float>(a.size().area() + b.size().area() - shared);
}

/// SAM's answer to a box around a rider and a machine is one of the two, and our head's is both. So
/// what the head has found competes, and has a say.
Anchor wholeAnchorOn(const Sam& sam, const FrameRecord& record, const Pick::Part& prompt,
                     ThreadPool& pool) {
  const Plane& rough = prompt.found;
  const SamView view(sam, record, unionOf(prompt.box, boxAbove(rough, 0.5F)), pool);
  if (prompt.kind == Selection::Mask) return {memoryOf(view, rough), rough, 1};
  const Sam::Answers prompted = view.prompt(prompt.box);
  std::vector<Sam::Answer> answers(prompted.begin(), prompted.end());
  if (!boxAbove(rough, 0.5F).empty()) answers.push_back(cleaned(view, rough));
  const auto worth = [&](Sam::Answer& answer) {
    answer.present = true;  // The user knows.
    const Plane mask = view.maskOf(answer);
    const float fit = prompt.kind == Selection::Box ? fitOf(boxAbove(mask, 0.5F), prompt.box)
                                                    : dot(mask, prompt.cover) + 1e-3F;
    return answer.quality * fit * (0.5F + overlapOf(mask, rough));
  };
  return anchorOf(view, *std::ranges::max_element(answers, {}, worth), 1);
}

/// The separate regions of a mask that have most of `rough`. The first has all the others too.
std::vector<Plane> partsOf(const Plane& mask, const Plane& rough) {
  constexpr float kLeastShare = 0.05F;
  Plane wider;
  Filters().dilate(mask, wider);
  Regions regions;
  std::vector<float> areas(regions.find(wider) + 1);
  regions.forEachNode(
      [&](int region, int node) { areas[region] += lesser(mask[node], rough[node]); });
  const float least = kLeastShare * sumOf(mask);
  std::vector<std::size_t> partOf(areas.size());
  std::vector<Plane> parts;
  do {
    const auto largest = std::ranges::max_element(areas);
    if (!parts.empty() && *largest <= least) break;
    partOf[largest - areas.begin()] = parts.size();
    parts.emplace_back(mask.size());
    *largest = 0;
  } while (std::ssize(parts) < kMostObjects);
  for (int i = 0; i < mask.area(); ++i) parts[partOf[regions[i]]][i] = mask[i];
  return parts;
}

}  // namespace

Anchor anchorOn(const SamView& view, const Plane& rough) {
  const Sam::Answer answer = cleaned(view, rough);
  return anchorOf(view, answer, answer.quality * overlapOf(view.maskOf(answer), rough));
}

std::vector<Anchor> anchorsOn(const Sam& sam, const FrameRecord& record, const Pick::Part& prompt,
                              ThreadPool& pool) {
  Anchor whole = wholeAnchorOn(sam, record, prompt, pool);
  const std::vector<Plane> parts = partsOf(whole.mask, prompt.found);
  if (parts.size() == 1) return {std::move(whole)};
  std::vector<Anchor> anchors;
  anchors.reserve(parts.size());
  for (const Plane& part : parts)
    anchors.push_back({memoryOf(SamView(sam, record, boxAbove(part, 0.5F), pool), part), part, 1});
  return anchors;
}

std::pair<std::size_t, Anchor> bestAnchorOf(std::span<const Candidate> candidates) {
  std::pair<std::size_t, Anchor> best{0, {.trust = -1}};
  for (const Candidate& candidate : candidates) {
    Anchor anchor = anchorOn(candidate.view, candidate.rough);
    for (const Candidate& other : candidates) {
      if (&other == &candidate) continue;
      const Sam::Answer answer =
          other.view.sam().recall(other.view.features(), anchor.memory, {}).front();
      anchor.trust += answer.quality * overlapOf(other.view.maskOf(answer), other.rough);
    }
    anchor.trust /= static_cast<float>(candidates.size());
    if (anchor.trust > best.second.trust) best = {candidate.frame, std::move(anchor)};
  }
  return best;
}

}  // namespace govos
