#pragma once

#include "appearance/appearance_stage.h"
#include "evidence/background_model.h"

namespace govos {

/// Without the networks: damps a seed where the picture shows the empty scene, and raises it to
/// what is held. `corrected` may be `seed`.
void correctByBackground(const Plane& seed, const Background& background, Visibility visibility,
                         Plane& corrected);

struct FusionParameters {
  float outlinedTokens = 2;  ///< On fewer in all, a fixed camera's scene gives the better outline.
  float judgedTokens = 3;    ///< A mover that has had fewer in all is worth a closer look...
  float leastUnseen = 20;    ///< ...if it has so many nodes.
  float leastOncoming = 60;  ///< Nodes. See addOncoming().
  float speckShare = 0.1F;   ///< Of the largest object. A smaller region is no mover.
  float explained = 0.2F;    ///< With this share of it in the head's object, the head has seen it.
  float sure = 0.9F;         ///< Without that share above this probability, it has not known it.
  float sceneShare = 0.5F;   ///< Of the background model in the outline of a visitor...
  float sceneRadius = 8.0F;  ///< ...who mostly differs from the scene within so many nodes.
  float chosenShare = 0.2F;  ///< So much of a region of a user's model must be our object.
};

/// Makes the seed of what the networks say. They are believed wherever they can see.
class Fusion {
 public:
  /// `movers` is the seed without them. `grey` is 0..1. Also says where they should look next.
  void fuse(const Plane& movers, const Background& background, const ObjectMap& map, float grey,
            Plane& seed, Attention& attention);
  /// A wake or a shadow goes along with its object. What goes against it is a mover of its own, and
  /// stays in the seed until the head has seen it well. `residual` is the flow less the camera's.
  void addOncoming(const Plane& movers, const VectorPlanes& residual, const ObjectMap& map,
                   Plane& seed);

 private:
  struct Region {
    float nodes = 0;
    float object = 0;
    float sure = 0;
    float tokens = 0;
    float entered = 0;
    Rect box;
    bool moving = false;
    bool large = false;  // Beside the largest object.
    bool proposed = false;
  };

  void tally(const Plane& plane, const ObjectMap& map, const Plane& object);
  void close(const Plane& source, Plane& result);
  void findMissedParts(const Background& background, const ObjectMap& map);
  void sharpenByBackground(const Background& background, const ObjectMap& map, Plane& seed);
  void findMovers(const Plane& movers, const Background& background, const ObjectMap& map);
  [[nodiscard]] Attention findAttention(Size grid) const;
  void keepUnjudgedMovers(const Plane& movers, const ObjectMap& map, Plane& seed);
  void proposeDropped(const Plane& movers, const Background& background, const ObjectMap& map);
  void takeUsersOutline(const ObjectMap& map, Plane& seed);

  FusionParameters parameters_;
  Regions regions_;
  std::vector<Region> tallies_;
  Plane missed_;
  Plane proposals_;
  Plane work_;
  Plane weight_;
  Filters filters_;
};

}  // namespace govos
