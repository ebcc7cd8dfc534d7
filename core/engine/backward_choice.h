#pragma once

#include "tracks/record_store.h"

namespace govos {

/// Makes the picks among these frames hold for the frames before them. Those before the first
/// choice have the labels of all movers, and are left the chosen objects alone; that choice moves
/// to the first frame.
void carryChoiceBack(Records records);

}  // namespace govos
