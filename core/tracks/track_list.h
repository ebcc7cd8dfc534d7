#pragma once

#include "base/assignment.h"
#include "frame/selection.h"
#include "image/regions.h"
#include "tracks/association.h"
#include "tracks/region_divider.h"
#include "tracks/splitter.h"

namespace govos {

/// All tracks, confirmed or not. It says who is who among the labelled nodes, frame after frame.
class TrackList {
 public:
  static constexpr int kSlots = 255;

  struct Step {
    const Plane& labels;
    float threshold;
    const ColourPlanes& colour;
    const Link* backward;                  ///< Null where chains have broken.
    int frames;                            ///< Of the stream, since the last step.
    Seconds interval;                      ///< The time since then.
    const KeyFrameChains* keys = nullptr;  ///< Null without the networks.
    const KeyFrame* newKey = nullptr;      ///< The one that has become ready with this frame.
    /// While there is a choice: the part of the labels that is its seed. Null for all of them.
    const Plane* chosen = nullptr;
  };

  /// Whether an object that has been hidden for so long has ended.
  static bool givesUpAfter(Seconds hidden, Seconds interval) {
    constexpr Seconds kLongestHiding = 1.25F;  // An object fades a little before it is hidden.
    return hidden > kLongestHiding + 2 * interval;
  }

  /// Whether a track that is not chosen has been seen apart from those that are, and so is none of
  /// them.
  static bool isNeighbour(const Track& track) {
    constexpr Seconds kApart = 0.1F;
    return !track.chosen && track.alone > kApart;
  }

  /// Ends all tracks. The labels 1 to 255 in `owners`, which may be null, become chosen ones.
  void restart(const PlaneOf<int>* owners);
  /// The same for a pick. If that adds to the choice, the chosen tracks stay.
  void restart(const Pick& pick);
  void follow(const Step& step);

  /// Not even a hidden or a tentative one is left.
  [[nodiscard]] bool empty() const {
    return std::ranges::all_of(tracks_, [](const Track& track) { return track.serial == 0; });
  }
  /// By slot; the first is unused.
  [[nodiscard]] std::span<const Track> tracks() const { return tracks_; }
  [[nodiscard]] std::span<Track> tracks() { return tracks_; }
  /// The nodes that a track has in the newest frame.
  [[nodiscard]] std::span<const Member> membersOf(int slot) { return groupOf(slot); }
  /// Each node's slot. It is 0 in the background, and for objects beyond the 255 largest.
  [[nodiscard]] const PlaneOf<int>& owners() const { return owners_; }
  [[nodiscard]] bool isExcluded(std::size_t slot) const { return excluded_[slot]; }
  [[nodiscard]] bool overflowed() const { return overflowed_; }

 private:
  using Members = std::span<Member>;

  void predict(const Step& step);
  int collect(const Step& step);
  void adoptGiven();
  void findRivals(Members region);
  void mergeRivals(Members region, const Step& step);
  void cutIntoPieces(Members region, const Step& step);
  void measure(Members members, const Step& step);
  void findGains(const Step& step);
  void give(Members piece, int slot, const Step& step);
  void placeLeftOver(Members piece, const Step& step);
  int open(const Shape& shape);
  void split(int slot, Members members, const Step& step);
  [[nodiscard]] bool isApartFromChoice(const Track& other) const;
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
  bool choosing_ = false;
  bool given_ = false;  // `owners_` is for the coming frame.
  bool overflowed_ = false;
  std::bitset<kSlots + 1> excluded_;  // The slots of what is chosen to be left out.
  PlaneOf<int> owners_;
  RegionDivider divider_;
  Assignment assignment_;
  Splitter splitter_;

  // Of the newest frame.
  Circumstances circumstances_;
  Plane inside_;
  Regions regions_;
  std::vector<Member> members_;  // Grouped by region, and later by owner.
  std::vector<Member> sorted_;
  std::vector<int> starts_;
  std::vector<int> rivals_;
  std::vector<Members> pieces_;
  std::vector<double> gains_;                     // For each piece and slot.
  std::array<TokenSample, kSlots + 1> tokens_{};  // Under each track's first piece.
  Piece piece_;
  std::vector<float> scratch_;
};

}  // namespace govos
