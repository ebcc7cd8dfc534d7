#pragma once

#include "backends/node_math.h"
#include "graph/backend.h"

namespace govos {

/// What the two CPU back ends share: ordinary memory, the small solves, and going through batches.
class HostBackend : public Backend {
 public:
  Memory allocate(std::size_t bytes) final;
  void upload(std::span<const Plane* const> planes, float* target) override;
  void download(const float* source, std::span<Plane* const> planes) override;
  void propagate(std::span<const Propagation> steps) final;
  void regressCells(const Cells& cells, const float* votes, const Sharpening& step) final;
  void factorise(int count, double ridge, double* gram) final;
  void project(const Features& features, const Projection& step) final;
  void normalise(const Normalisation& step, std::span<float* const> planes) final;

 private:
  virtual void vote(const Propagation& step) = 0;
  virtual void fitCells(const Cells& cells, const float* votes, float* fitted) = 0;
  virtual void sharpen(const Sharpening& step) = 0;
  virtual void predict(const Features& features, const Projection& step, const float* weights) = 0;
  virtual Range findRange(int nodes, const float* plane) = 0;
  virtual void rescale(const Normalisation& step, Rescaling rescaling, float* plane) = 0;
};

}  // namespace govos
