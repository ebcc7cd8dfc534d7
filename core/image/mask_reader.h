#pragma once

#include "govos/types.h"

namespace govos {

/// Copies another method's mask to 8-bit grey, at the size of its region. Brightness is how likely
/// the object is. So that label images work too, a vivid colour counts as certain, and so does 1 in
/// an 8-bit picture of only zeros and ones.
void readMask(const Picture& picture, const MaskView& mask);

}  // namespace govos
