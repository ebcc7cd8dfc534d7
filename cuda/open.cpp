#include "backends/trial.h"
#include "cuda_backend.h"
#include "device_backend.h"

namespace govos {

std::unique_ptr<Backend> openCudaBackend(int device) {
  std::unique_ptr<Backend> backend = makeDeviceBackend(device);
  const Trial trial{.grid = {37, 21}, .seed = 1};
  const std::string fault =
      firstDifference(runTrial(*backend, trial), runTrial(*makeReferenceBackend(), trial));
  if (!fault.empty()) {
    throw Error("The CUDA device gave a wrong answer to the start-up problem: " + fault + ".");
  }
  return backend;
}

}  // namespace govos
