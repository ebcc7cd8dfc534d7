#pragma once

#include "graph/backend.h"

namespace govos {

/// The CUDA back end, unchecked. Elements go through CudaDevices.
std::unique_ptr<Backend> makeDeviceBackend(int device);

/// Seconds, as they pass for a caller of that back end. A simulated device has a time of its own.
double deviceClock();

}  // namespace govos
