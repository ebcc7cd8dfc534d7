// Stands in for the rest of this folder in a build without the CUDA toolkit.
#include "cuda_backend.h"

namespace govos {

std::unique_ptr<Backend> CudaDevices::open(int /*device*/, bool /*ifFaster*/) {
  throw Error("CUDA is not available: govos was built without the CUDA toolkit.");
}

}  // namespace govos
