#pragma once

#include "messages.h"

namespace govos {

/// `govos demo`: writes a generated clip.
void writeDemo(const fs::path& output, bool force);

}  // namespace govos
