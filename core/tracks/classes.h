#pragma once

#include <bitset>
#include <string_view>

#include "tracks/measurements.h"

namespace govos {

/// A bit for each ObjectClass.
using ClassSet = std::bitset<kObjectClasses>;

/// Reads names with commas between them. There may be none. Throws Error for an unknown one.
ClassSet parseClasses(std::string_view names);

/// What a track has looked like over its life.
class ClassVotes {
 public:
  void add(const Measurements& seen);
  /// The votes so far may be of another object. The leader stays until new ones come.
  void doubt() { votes_ = {}; }

  [[nodiscard]] ObjectClass leader() const { return leader_; }
  /// The leader, and for a rider both a person and what they ride.
  [[nodiscard]] ClassSet passesAs() const;

 private:
  [[nodiscard]] float votesFor(ObjectClass which) const { return votes_[static_cast<int>(which)]; }

  std::array<float, kObjectClasses> votes_{};
  ObjectClass leader_ = ObjectClass::Other;
  ObjectClass partner_ = ObjectClass::Other;  // The same, but for a rider.
};

}  // namespace govos
