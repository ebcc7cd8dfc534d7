#pragma once

#include <span>

#include "tracks/frame_record.h"

namespace govos {

/// The last of these frames makes a choice, and the others have the labels of all movers. This
/// leaves them the chosen object alone, and moves the choice to the first.
void carryChoiceBack(std::span<FrameRecord* const> records);

}  // namespace govos
