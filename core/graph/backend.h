#pragma once

#include <functional>
#include <memory>
#include <span>

#include "graph/steps.h"
#include "image/plane.h"
#include "thread_pool.h"

namespace govos {

/// Owns the window's memory and does the arithmetic on it. The schedule is not its business.
/// Steps take effect in order, but may return before they are done. They throw Error on failure.
class Backend {
 public:
  using Memory = std::unique_ptr<std::byte, std::function<void(std::byte*)>>;

  virtual ~Backend() = default;
  [[nodiscard]] virtual const char* name() const = 0;

  /// Zeroed memory, which must be released before the back end is.
  virtual Memory allocate(std::size_t bytes) = 0;
  /// Copies planes of one size to consecutive planes at `target`, in one transfer.
  virtual void upload(std::span<const Plane* const> planes, float* target) = 0;
  /// The reverse, to planes that have their size. It waits for the transfer.
  virtual void download(const float* source, std::span<Plane* const> planes) = 0;

  virtual void extendChains(const ChainStep& step) = 0;
  virtual void propagate(const Propagation& step) = 0;

  // The anchored method's regression, in which F'F is diagonal.

  /// Fills each family's `cells` and `shares`.
  virtual void assignCells(const Cells& cells) = 0;
  /// Sets `fitted` to the sum over families of share * (the cell's votes + ridge * the node's).
  virtual void regressCells(const Cells& cells, const float* votes, float* fitted) = 0;
  virtual void sharpen(const Sharpening& step) = 0;

  // The spectral method's. `gram` is count x count, and `moments` has count entries. With
  // `accumulate` a step adds to what is there, which is how several frames share one regression.

  virtual void sumGram(const Features& features, bool accumulate, double* gram) = 0;
  /// Replaces F'F with the Cholesky factor of F'F + ridge * I.
  virtual void factorise(int count, double ridge, double* gram) = 0;
  /// F'x.
  virtual void sumMoments(const Features& features, const float* x, bool accumulate,
                          double* moments) = 0;
  virtual void solve(int count, const double* factor, const double* moments, float* weights) = 0;
  virtual void project(const Features& features, const Projection& step) = 0;
  virtual void findRange(int nodes, const float* plane, bool accumulate, Range* range) = 0;
  virtual void normalise(const Normalisation& step) = 0;
};

/// Plain loops on one thread: the specification that the other back ends are tested against.
std::unique_ptr<Backend> makeReferenceBackend();
/// Highway kernels on the pool's threads. The pool must outlive it.
std::unique_ptr<Backend> makeCpuBackend(ThreadPool& pool);

}  // namespace govos
