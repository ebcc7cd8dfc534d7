#include <chrono>

#include "backends/trial.h"
#include "cuda_backend.h"
#include "device_backend.h"

namespace govos {
namespace {

std::string tryAnswer(Backend& backend) {
  const Trial trial{.grid = {37, 21}, .seed = 1};
  const std::string fault =
      firstDifference(runTrial(backend, trial), runTrial(*makeReferenceBackend(), trial));
  return fault.empty()
             ? ""
             : "The CUDA device gave a wrong answer to the start-up problem: " + fault + ".";
}

double hostClock() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::string trySpeed(Backend& backend) {
  const Trial trial{.grid = {213, 120}, .radius = 3, .frames = 7};
  ThreadPool pool(0);
  return timeTrial(backend, trial, deviceClock) < timeTrial(*makeCpuBackend(pool), trial, hostClock)
             ? ""
             : "The CUDA device is slower than the CPU.";
}

}  // namespace

std::unique_ptr<Backend> CudaDevices::open(int device, bool ifFaster) {
  std::unique_ptr<Backend> backend;
  const auto require = [&](std::optional<std::string>& fault, std::string (*trial)(Backend&)) {
    if (fault && !fault->empty()) throw Error(*fault);
    try {
      if (!backend) backend = makeDeviceBackend(device);
      if (!fault) fault = trial(*backend);
    } catch (const Error& error) {
      fault = error.what();
    }
    if (!fault->empty()) throw Error(*fault);
  };
  Faults& faults = faults_[device];
  require(faults.answer, tryAnswer);
  if (ifFaster) require(faults.speed, trySpeed);
  return backend;
}

}  // namespace govos
