#pragma once

#include "graph/backend.h"

namespace govos {

/// The CUDA back end, unchecked. Elements go through openCudaBackend().
std::unique_ptr<Backend> makeDeviceBackend(int device);

}  // namespace govos
