#pragma once

#include "graph/backend.h"

namespace govos {

/// What the two CPU back ends share: ordinary memory, and the small solves.
class HostBackend : public Backend {
 public:
  Memory allocate(std::size_t bytes) final;
  void upload(std::span<const Plane* const> planes, float* target) override;
  void download(const float* source, std::span<Plane* const> planes) override;
  void factorise(int count, double ridge, double* gram) final;
  void solve(int count, const double* factor, const double* moments, float* weights) final;
};

}  // namespace govos
