#pragma once

#include <span>

#include "flow/inverse_search.h"

namespace govos {

/// The search allows for an offset between two patches, but not for a gain. So where the light has
/// jumped, as in a flash, this gives the `earlier` picture's levels the histogram of the later one.
void matchExposure(std::span<FlowLevel> earlier, const Plane& later);

}  // namespace govos
