#pragma once

#include "appearance/sight.h"
#include "evidence/outline.h"

namespace govos {

/// Makes the seeds those of the object that a user has chosen, whether or not it moves. What it
/// learns of that object outlasts shots.
class Choice {
 public:
  /// `sight` is null without learned appearance.
  Choice(Sight* sight, const Tuning& tuning) : sight_(sight), tuning_(tuning) {}

  /// Takes up the frame's pick, if it has one. False while all movers are wanted.
  bool wanted(const Observation& observation);
  [[nodiscard]] bool active() const { return pick_.kind != Selection::Movers; }
  /// The seeds come as those of all movers. `draft` has the previous frame's labels.
  void observe(const Observation& observation, const Plane& draft, Plane& previousSeed,
               Plane& seed);

 private:
  /// A frame's seed, but for the motion, which is revised when the next frame comes.
  struct Ballot {
    Plane votes;
    Plane kinship;  // How far motion at a node is the object's.
    Plane near;
    float weight = 0;  // Of the votes.
    float motionWeight = 0;

    void count(const Tuning& tuning, Plane& seed) const;
  };

  void begin(const Observation& observation, Plane& seed);
  void learn(const Plane& object);
  bool isItself(const Plane& object, float least);
  void search();
  /// How far a node's flow is from the object's.
  [[nodiscard]] float strayOf(const Link& backward, int node) const {
    return std::abs(backward.flow[0][node] - flow_[0]) +
           std::abs(backward.flow[1][node] - flow_[1]);
  }
  void regain(const Link& backward, const Plane& moving);
  void weighMotion(const Link& backward, const Plane& moving);
  void vote(const Observation& observation, const Plane& moving);

  Sight* sight_;
  const Tuning& tuning_;
  Pick pick_;
  bool drafted_ = false;  // The previous frame is the picked one, and was outlined without motion.
  Outliner outliner_;

  // As they were when it was chosen, and as they have been of late.
  Histogram keptColours_;
  Histogram keptOthers_;
  Histogram colours_;
  Histogram surroundings_;
  float area_ = 0;
  std::array<float, 2> flow_{};
  float spread_ = 0;  // Of its nodes' flow about that.

  PlaneOf<int> bins_;
  Plane past_;    // Where its chains lead.
  Plane extent_;  // Where it would be if nothing hid it.
  VectorPlanes rigid_;
  Plane seen_;
  Plane leaning_;
  Ballot ballot_;
  Plane work_;
  Histogram counted_;
  Filters filters_;
  Regions regions_;
  std::vector<float> sizes_;
};

}  // namespace govos
