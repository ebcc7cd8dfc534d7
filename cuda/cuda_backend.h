#pragma once

#include "graph/backend.h"

namespace govos {

/// A back end on that CUDA device, once it has given the reference's answer to a small problem.
/// Otherwise throws an Error that names CUDA and the cause.
std::unique_ptr<Backend> openCudaBackend(int device);

}  // namespace govos
