#pragma once

#include "appearance/appearance_stage.h"
#include "appearance/token_memory.h"
#include "choice/colour_follower.h"
#include "choice/template_follower.h"
#include "frame/seeds.h"

namespace govos {

struct ChoiceParameters {
  /// The mean cosine of a region's tokens to the object's, from which it is the object again.
  /// Another of its kind stays below this.
  float sameTokens = 0.72F;
  float leastAffinity = 0.5F;  ///< With less, a node is of a neighbour.
  float slack = 0.1F;          ///< By so much less than the chosen parts had, if that is lower.
  float colourShare = 0.7F;    ///< Of the head's mask, against the chains...
  float tokenShare = 0.2F;     ///< ...and of the tokens, against both.
};

/// Makes the seeds those of the object that a user has chosen, whether or not it moves. What it
/// learns of that object outlasts shots.
class Choice {
 public:
  struct Input {
    const Observation& frame;
    const Plane& labels;          ///< The previous frame's.
    const Seeds& movers;          ///< Of all that moves.
    const Plane& moved;           ///< See MotionMemory. Empty without the networks.
    AppearanceStage* appearance;  ///< Null without them.
  };

  /// Takes up the frame's pick, if it has one. False while all movers are wanted.
  bool wanted(const Observation& frame);
  [[nodiscard]] bool active() const { return pick_.kind != Selection::Movers; }
  /// The latest, with what its parts have been taken to mean.
  [[nodiscard]] const Pick& pick() const { return pick_; }
  /// The object is too small for the graph to help.
  [[nodiscard]] bool tiny() const { return active() && tiny_; }

  /// With the networks: it is in the newest frame.
  [[nodiscard]] bool held() const { return held_; }

  /// `map` is what the networks said of the previous frame, carried to this one, and becomes what
  /// they say of this one.
  void observe(const Input& input, ObjectMap& map, Seeds& seeds);

 private:
  void begin(const Observation& frame, const Plane& moving, ObjectMap& map, Plane& seed);
  bool search();
  void recall(const Link* backward);
  void findOthers(const Plane& moving);
  void askHead(const Input& input, ObjectMap& map, Plane& seed);

  ChoiceParameters parameters_;
  AppearanceStage* appearance_ = nullptr;  // The newest frame's.
  Pick pick_;
  bool tiny_ = false;
  bool held_ = false;
  bool begun_ = false;  // The previous frame is the picked one.
  PickFinder finder_;
  ColourFollower colours_;
  TemplateFollower template_;
  TokenMemory tokens_;

  Plane past_;      // Where its chains lead.
  Plane recalled_;  // Where its tokens are.
  Plane affinity_;  // See findAffinity().
  float leastAffinity_ = 0;
  Plane own_;  // 0 on its neighbours, and on the scenery that it was chosen from.
  Filters filters_;
  Plane hint_;
  Plane alike_;
  Plane similarity_;
};

}  // namespace govos
