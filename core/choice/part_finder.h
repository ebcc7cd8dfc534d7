#pragma once

#include "appearance/appearance_stage.h"
#include "choice/pick_finder.h"

namespace govos {

/// Finds what each part of a compound pick means, and adds it to the pick's cover and owners.
class PartFinder {
 public:
  struct Clues {
    const ColourPlanes& colour;
    const PlaneOf<int>& bins;
    const Plane& moving;          ///< The seed of all movers.
    AppearanceStage* appearance;  ///< Null without the networks.
    const ObjectMap& map;         ///< What they know of the frame before they are asked.
  };

  void find(const Clues& clues, Pick& pick);

 private:
  void leaveOthers(const Clues& clues, Pick::Part& part);

  PickFinder finder_;
  Filters filters_;
};

/// Sets `map.object` to what the head makes of a prompt.
void askAbout(const Mark& mark, AppearanceStage& appearance, ObjectMap& map);

}  // namespace govos
