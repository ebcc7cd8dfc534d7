#pragma once

#include <map>
#include <optional>
#include <string>

#include "graph/backend.h"

namespace govos {

/// Opens CUDA devices, and puts each to its trials only once.
class CudaDevices {
 public:
  /// A back end on a device that has given the reference's answer to a small problem, and with
  /// `ifFaster` has also beaten the CPU. Otherwise throws an Error that names CUDA and the cause.
  std::unique_ptr<Backend> open(int device, bool ifFaster);

 private:
  /// Each is what went wrong in a trial, or empty. It has no value until that has been run.
  struct Faults {
    std::optional<std::string> answer;
    std::optional<std::string> speed;
  };

  std::map<int, Faults> faults_;
};

}  // namespace govos
