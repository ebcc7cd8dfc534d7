#pragma once

#include "frame/link.h"
#include "image/regions.h"
#include "tracks/association.h"

namespace govos {

/// Finds that one track is two objects. Each method returns how many of the members are one of the
/// two, and puts those first. It returns 0 for one object.
class Splitter {
 public:
  /// Starts a frame, which is so many of the stream's after the last. `backward` may be null.
  void begin(Size grid, const Link* backward, int frames, Seconds interval);

  /// Something may hide the middle of an object, but not more of it than is seen on one side. The
  /// members of each of the `regions` are next to each other.
  std::size_t byDistance(std::span<Member> members, const Regions& regions);
  /// A limb swings to and fro. A part that strays ever further in one direction is another object,
  /// unless the affinity network is sure that it is not. `keys` is null without the networks.
  std::size_t byMotion(std::span<Member> members, const Shape& shape, const KeyFrameChains* keys);
  /// By what the affinity network has said of a key frame. The track gathers that over several.
  std::size_t byAffinity(std::span<Member> members, const KeyFrame& key, Track& track);

 private:
  struct Cell {
    int token = 0;
    float cover = 0;  // The track's share of the token.
    float side = 0;   // Above 0 for one object, and below for the other.
  };

  struct Part {
    int region = 0;
    float area = 0;
    Rect box;
  };

  const KeyView* findCells(std::span<const Member> members, const KeyFrame& key);
  float findSides(const KeyView& view);

  const Link* backward_ = nullptr;
  float frames_ = 1;
  float keep_ = 0;
  // Along each chain: how far it has strayed from its object of late.
  PlaneOf<Point> strayed_;
  PlaneOf<Point> strayedBefore_;
  std::vector<Part> parts_;
  std::vector<Cell> cells_;
  std::vector<float> byToken_;
};

}  // namespace govos
