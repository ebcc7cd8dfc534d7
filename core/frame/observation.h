#pragma once

#include <span>

#include "base/effort.h"
#include "frame/link.h"
#include "frame/selection.h"

namespace govos {

/// A frame at the working size, as the methods take it.
struct Observation {
  const Snapshot* current = nullptr;
  const Snapshot* previous = nullptr;  ///< Null, like `pair`, for a shot's first frame.
  const Pair* pair = nullptr;
  Seconds interval = kUsualInterval;  ///< Since the previous one.
  bool resting = false;               ///< Nothing has changed in a fixed camera's empty scene.
  Effort effort = Effort::Full;
  /// 0..1 for each node. An entry is null where that prior has no mask for this frame.
  std::span<const Plane* const> priors;
  const Plane* ignored = nullptr;    ///< 1 where nothing may start an object. Null for nowhere.
  const Pick* pick = nullptr;        ///< A new choice. It comes only with a shot's first frame.
  const Picture* picture = nullptr;  ///< At full size. Null for a frame that has been held.

  [[nodiscard]] Size grid() const { return current->grid(); }
};

}  // namespace govos
