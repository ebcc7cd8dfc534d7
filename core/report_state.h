#pragma once

#include "govos/extras.h"

namespace govos {

/// The engine writes it, and Report reads it.
struct Report::State {
  Appearance appearance = Appearance::None;
  std::string warning;
  std::uint64_t keyFrames = 0;
  double networkSeconds = 0;
};

}  // namespace govos
