#pragma once

#include "frame/link.h"
#include "image/regions.h"
#include "tracks/region_divider.h"

namespace govos {

/// All tracks, confirmed or not. It says who is who among the labelled nodes, frame after frame.
class TrackList {
 public:
  static constexpr int kSlots = 255;

  struct Step {
    const Plane& labels;
    float threshold;
    const ColourPlanes& colour;
    const Link* backward;  ///< Null where chains have broken.
    int frames;            ///< Of the stream, since the last step.
    Seconds interval;      ///< The time since then.
  };

  /// Whether an object that has been hidden for so long has ended.
  static bool givesUpAfter(Seconds hidden, Seconds interval) {
    constexpr Seconds kLongestHiding = 1.25F;  // An object fades a little before it is hidden.
    return hidden > kLongestHiding + 2 * interval;
  }

  /// Makes objects of the labels 1 to 255 in `owners`, in place of all others. From then on there
  /// are no new ones, and these never end. With null, all objects end, and any may come.
  void restart(const PlaneOf<int>* owners);
  void follow(const Step& step);

  /// By slot; the first is unused.
  [[nodiscard]] std::span<const Track> tracks() const { return tracks_; }
  [[nodiscard]] std::span<Track> tracks() { return tracks_; }
  /// The nodes that a track has in the newest frame.
  [[nodiscard]] std::span<const Member> membersOf(int slot) { return groupOf(slot); }
  /// Each node's slot. It is 0 in the background, and for objects beyond the 255 largest.
  [[nodiscard]] const PlaneOf<int>& owners() const { return owners_; }
  [[nodiscard]] bool overflowed() const { return overflowed_; }

 private:
  using Members = std::span<Member>;

  void collect(const Step& step);
  void adoptGiven();
  void findRivals(Members region);
  void dropFragments();
  bool claim(Members region);
  [[nodiscard]] int relativeOf(const Shape& shape) const;
  int open(const Shape& shape);
  void split(int slot, Members members, const Step& step);
  void update(const Step& step);
  template <typename Key>
  void group(int keys, const Key& keyOf);
  void groupByOwner();
  Members groupOf(int key) {
    return Members(members_).subspan(starts_[key], starts_[key + 1] - starts_[key]);
  }

  std::vector<Track> tracks_{1};
  std::uint64_t lastSerial_ = 0;
  int lastSlot_ = 0;
  bool closed_ = false;
  bool given_ = false;  // `owners_` is for the coming frame.
  bool moving_ = false;
  bool overflowed_ = false;
  PlaneOf<int> owners_;
  // Along each chain: how far it has strayed from its object of late.
  PlaneOf<Point> strayed_;
  PlaneOf<Point> strayedBefore_;

  Plane inside_;
  Regions regions_;
  std::vector<Member> members_;  // Grouped by region, and later by owner.
  std::vector<Member> sorted_;
  std::vector<int> starts_;
  std::vector<int> order_;
  std::vector<int> unclaimed_;
  std::vector<int> rivals_;
  std::vector<float> scratch_;
  Shape shape_;
  RegionDivider divider_;
};

}  // namespace govos
