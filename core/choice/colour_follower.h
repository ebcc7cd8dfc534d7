#pragma once

#include "base/seconds.h"
#include "choice/pick_finder.h"
#include "frame/link.h"

namespace govos {

struct FollowerParameters {
  float pastVote = 0.25F;        ///< The weights of the votes for a node: of its chain...
  float motionVote = 2;          ///< ...and of motion like the object's, against 1 for its colour.
  float lowShare = 0.3F;         ///< The shares of all votes that map to seeds of 0...
  float highShare = 0.65F;       ///< ...and 1.
  float reach = 20;              ///< Nodes. The object grows no further in a frame.
  float leastChained = 0.05F;    ///< Of a region. With less it is another object, however alike.
  Seconds hiddenFor = 4;         ///< A hidden part is remembered this long.
  Seconds colourMemory = 0.38F;  ///< Of its recent colours, and of its size.
  Seconds nearMemory = 0.09F;    ///< Of the colours around it, and of the spread of its flow.
  float stillItself = 0.4F;      ///< The least likeness of its colours to what they were...
  float foundAgain = 0.7F;       ///< ...and the least for it to be found again.
  float leastSeen = 0.03F;       ///< Of its area. With less, it is lost...
  float leastFound = 0.15F;      ///< ...and it takes this much to find it.
  float tinyArea = 40.0F;        ///< Nodes. Flow and the networks miss a smaller object.
};

/// Follows a chosen object by its chains, its colours and its motion. That is all there is without
/// the networks, and it works in either direction of time.
class ColourFollower {
 public:
  /// Starts a frame.
  void see(const ColourPlanes& colour);
  /// Takes `object` in that frame for the chosen one.
  void learn(const Plane& object);

  /// Sets `past` to where the chains of `labels` lead. `link` goes from this frame to theirs, and
  /// is null where the chains have broken. `moving` is the seed of all movers. False if the object
  /// is lost.
  bool carry(const Plane& labels, const Link* link, const Plane& moving, Seconds interval,
             Plane& past);
  /// How much each node's colour is the object's as it was chosen, 0..1.
  void likeness(Plane& alike) const;
  /// Sets `found` to the largest region of `alike`, if that is like enough as a whole. Otherwise it
  /// is empty, and this is false.
  bool search(const Plane& alike, Plane& found);

  /// Collects the votes for each node but those of motion, which is revised when the next frame
  /// comes.
  void vote(const Plane& past, const Link* link, const Plane& moving, Seconds interval);
  void count(const Plane& moving, Plane& seed);
  /// Clears the regions of `seed` to which too few of the object's chains lead.
  void dropUnchained(Plane& seed);

  /// 0..1: the node may be the object, since it is near, and doesn't move as another object would.
  [[nodiscard]] const Plane& near() const { return near_; }
  /// 0..1: motion at the node is like the object's.
  [[nodiscard]] const Plane& kinship() const { return kinship_; }
  [[nodiscard]] bool tiny() const { return area_ < parameters_.tinyArea; }
  [[nodiscard]] const PlaneOf<int>& bins() const { return bins_; }

 private:
  bool isItself(const Plane& object, float least);
  /// How far a node's flow is from the object's.
  [[nodiscard]] float strayOf(const Link& link, int node) const {
    return std::abs(link.flow[0][node] - flow_[0]) + std::abs(link.flow[1][node] - flow_[1]);
  }
  void regain(const Link& link, const Plane& moving, Seconds interval, Plane& past);
  void weighMotion(const Plane& past, const Link& link, const Plane& moving, float rate);

  FollowerParameters parameters_;
  // As they were when it was chosen, and as they have been of late.
  Histogram keptColours_;
  Histogram keptOthers_;
  Histogram colours_;
  Histogram surroundings_;
  float area_ = 0;
  std::array<float, 2> flow_{};
  float spread_ = 0;  // Of its nodes' flow about that.

  PlaneOf<int> bins_;
  Plane extent_;  // Where it would be if nothing hid it.
  VectorPlanes rigid_;
  Plane past_;
  Plane leaning_;
  Plane votes_;
  Plane kinship_;
  Plane near_;
  float activity_ = 0;  // 0..1: the object moves.
  Plane work_;
  Histogram counted_;
  Filters filters_;
  Regions regions_;
  std::vector<float> sizes_;
};

}  // namespace govos
