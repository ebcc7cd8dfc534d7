#include "backends/host.h"

#include <Eigen/Cholesky>
#include <cstring>
#include <new>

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

void HostBackend::propagate(std::span<const Propagation> steps) {
  for (const Propagation& step : steps) vote(step);
}

void HostBackend::regressCells(const Cells& cells, const float* votes, const Sharpening& step) {
  fitCells(cells, votes, step.fitted);
  sharpen(step);
}

void HostBackend::factorise(int count, double ridge, double* gram) {
  Eigen::Map<Eigen::MatrixXd> matrix(gram, count, count);
  for (int i = 0; i < count; ++i) matrix(i, i) = regularised(matrix(i, i), ridge);
  if (Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(matrix).info() != Eigen::Success) {
    throw Error("The features are linearly dependent. Raise the ridge.");
  }
}

void HostBackend::project(const Features& features, const Projection& step) {
  const int count = features.count;
  const Eigen::Map<const Eigen::MatrixXd> matrix(step.factor, count, count);
  Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMaxColumns> solution =
      Eigen::Map<const Eigen::VectorXd>(step.moments, count);
  matrix.triangularView<Eigen::Lower>().solveInPlace(solution);
  matrix.triangularView<Eigen::Lower>().transpose().solveInPlace(solution);
  const Eigen::Matrix<float, Eigen::Dynamic, 1, 0, kMaxColumns> weights = solution.cast<float>();
  predict(features, step, weights.data());
}

void HostBackend::normalise(const Normalisation& step, std::span<float* const> planes) {
  const std::size_t group = step.together ? planes.size() : 1;
  for (; !planes.empty(); planes = planes.subspan(group)) {
    Range range = findRange(step.nodes, planes[0]);
    for (const float* plane : planes.subspan(1, group - 1))
      range = joined(range, findRange(step.nodes, plane));
    for (float* plane : planes.first(group)) rescale(step, rescalingOf(step, range), plane);
  }
}

}  // namespace govos
