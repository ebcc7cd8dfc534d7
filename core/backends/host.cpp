#include "backends/host.h"

#include <Eigen/Cholesky>
#include <cstring>
#include <new>

#include "backends/node_math.h"

namespace govos {

Backend::Memory HostBackend::allocate(std::size_t bytes) {
  static constexpr std::align_val_t kCacheLine{64};
  Memory memory(static_cast<std::byte*>(operator new(bytes, kCacheLine)),
                [](std::byte* block) { operator delete(block, kCacheLine); });
  std::memset(memory.get(), 0, bytes);
  return memory;
}

void HostBackend::upload(std::span<const Plane* const> planes, float* target) {
  for (const Plane* plane : planes) {
    std::copy_n(plane->data(), plane->area(), target);
    target += padToVectors(plane->area());
  }
}

void HostBackend::download(const float* source, std::span<Plane* const> planes) {
  for (Plane* plane : planes) {
    std::copy_n(source, plane->area(), plane->data());
    source += padToVectors(plane->area());
  }
}

void HostBackend::factorise(int count, double ridge, double* gram) {
  Eigen::Map<Eigen::MatrixXd> matrix(gram, count, count);
  for (int i = 0; i < count; ++i) matrix(i, i) = regularised(matrix(i, i), ridge);
  if (Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(matrix).info() != Eigen::Success) {
    throw Error("The features are linearly dependent. Raise the ridge.");
  }
}

void HostBackend::solve(int count, const double* factor, const double* moments, float* weights) {
  const Eigen::Map<const Eigen::MatrixXd> matrix(factor, count, count);
  Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMaxColumns> solution =
      Eigen::Map<const Eigen::VectorXd>(moments, count);
  matrix.triangularView<Eigen::Lower>().solveInPlace(solution);
  matrix.triangularView<Eigen::Lower>().transpose().solveInPlace(solution);
  Eigen::Map<Eigen::VectorXf>(weights, count) = solution.cast<float>();
}

}  // namespace govos
