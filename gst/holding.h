#pragma once

#include "refs.h"

namespace govos {

/// The buffer, or a copy if holding it could starve its maker: a camera, a hardware decoder or a
/// shared area may have fewer frames than our window. Throws Error if it cannot be read.
BufferRef holdable(BufferRef buffer);

}  // namespace govos
