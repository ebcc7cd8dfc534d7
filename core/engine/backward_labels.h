#pragma once

#include "tracks/record_store.h"

namespace govos {

/// The graph carries a mover's labels back only within a stretch of a long shot. This carries them
/// on, into the frames that were settled before the shot's end.
void carryLabelsBack(Records records);

}  // namespace govos
