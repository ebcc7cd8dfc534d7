#pragma once

#include <optional>

#include "tracks/report_state.h"
#include "tracks/sighting.h"
#include "tracks/track_list.h"

namespace govos {

/// The tracks that users are told of. One gets its id and its label when it is first confirmed, so
/// the others use up neither.
class Listing {
 public:
  struct Options {
    ClassSet classes;
    int maxObjects = 0;  ///< 0 is all.
    std::optional<std::vector<std::uint64_t>> kept;
    std::vector<std::uint64_t> dropped;

    [[nodiscard]] bool wants(std::uint64_t id) const {
      return (!kept || std::ranges::count(*kept, id) > 0) && std::ranges::count(dropped, id) == 0;
    }
  };

  /// Names a frame's tracks, and says which are shown. Chosen ones keep their slots as labels, and
  /// are shown whatever their class.
  void show(const Options& options, bool chosen, FrameTracks& frame);

  /// Once that frame's instances are in the report, adds their classes, who has entered, and who
  /// has ended or not been drawn for too long.
  void reportChanges(const FrameTracks& frame, Seconds interval, Report::State& report);
  /// Forgets who has entered.
  void dismiss() { present_ = {}; }

 private:
  struct Present {
    Instance last;
    ObjectClass objectClass = ObjectClass::Other;
    Seconds missed = 0;
  };

  int freeLabel(const FrameTracks& frame);

  std::array<Sighting, TrackList::kSlots + 1> before_{};  // By slot.
  std::array<Present, TrackList::kSlots + 1> present_{};  // By label.
  std::uint64_t lastId_ = 0;
  int lastLabel_ = 0;
  std::vector<Sighting*> order_;
};

}  // namespace govos
