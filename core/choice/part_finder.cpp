#include "choice/part_finder.h"

#include "appearance/token_memory.h"
#include "image/sums.h"

namespace govos {

void askAbout(const Mark& mark, AppearanceStage& appearance, ObjectMap& map) {
  Plane hint;
  PickFinder::hintAt(mark, hint);
  appearance.ask(mark.kind == Selection::Box ? Hints{.box = &mark.cover} : Hints{.mask = &hint},
                 map);
}

/// A point on what is chosen already says that this is two things. So its surroundings compete with
/// the nodes that are least like them: by distance, by colour, and by the networks' affinity.
void PartFinder::leaveOthers(const Clues& clues, Pick::Part& part) {
  constexpr float kEnd = 0.2F;  // The share of the nodes that stands for each side.
  Plane& found = part.found;
  const Size grid = found.size();
  Plane near;
  near.generate(grid, [&](int i) {
    return static_cast<float>(std::hypot(i % grid.width - part.box.x, i / grid.width - part.box.y));
  });
  const float least = filters_.quantileWithin(near, found, kEnd);
  std::array<Plane, 2> ends;
  ends[0].generate(grid, [&](int i) { return near[i] <= least ? found[i] : 0; });
  std::array<Histogram, 2> colours;
  countColours(clues.bins, ends[0], colours[0]);
  countColours(clues.bins, found, colours[1]);
  // Of two that stand side by side, the other's colours tell more than its distance.
  Plane unlike;
  unlike.generate(grid, [&](int i) { return 1 - leaning(colours[0], colours[1], clues.bins[i]); });
  filters_.blur(unlike, 2, unlike);
  unlike.generate(grid, [&](int i) { return unlike[i] * unlike[i] * near[i]; });
  const float most = filters_.quantileWithin(unlike, found, 1 - kEnd);
  ends[1].generate(grid, [&](int i) { return unlike[i] >= most ? found[i] : 0; });
  countColours(clues.bins, ends[1], colours[1]);

  Plane votes;
  votes.generate(grid,
                 [&](int i) { return 2 * leaning(colours[0], colours[1], clues.bins[i]) - 1; });
  const KeyFrame* key = clues.appearance != nullptr ? clues.appearance->newKeyFrame() : nullptr;
  for (int side = 0; side < 2; ++side) {
    Plane closeness;
    filters_.blur(ends[side], static_cast<int>(least) + 1, closeness);
    Plane affinity(grid);
    if (key != nullptr) findAffinity(*key, ends[side], affinity);
    votes.generate(grid, [&, sign = side == 0 ? 1.0F : -1.0F](int i) {
      return votes[i] + sign * (affinity[i] + closeness[i]);
    });
  }
  filters_.blur(votes, 2, votes);
  found.generate(grid, [&](int i) { return votes[i] > 0 ? found[i] : 0; });
}

void PartFinder::find(const Clues& clues, Pick& pick) {
  const Size grid = pick.cover.size();
  for (Pick::Part& part : pick.parts) {
    ObjectMap map = clues.map;
    map.object.assign(grid, 0);
    if (clues.appearance != nullptr && part.kind != Selection::Mask)
      askAbout(part, *clues.appearance, map);
    const bool point = part.kind == Selection::Point;
    const bool taken = point && dot(part.cover, pick.cover) > 0.5F;
    if (taken) {
      finder_.regionAt(pick.cover, part.box.y * grid.width + part.box.x, part.found);
    } else {
      finder_.find({part, clues.colour, clues.bins, clues.moving, map.object}, part.found);
    }
    if (taken) leaveOthers(clues, part);
    for (int i = 0; i < grid.area(); ++i) {
      // A point beside all that is chosen takes none of that.
      if (point && !taken && pick.cover[i] > 0.5F) part.found[i] = 0;
      if (part.found[i] > lesser(pick.cover[i], 0.5F)) pick.owners[i] = part.slot;
      pick.cover[i] = greater(pick.cover[i], part.found[i]);
    }
  }
  pick.compound = false;
}

}  // namespace govos
