#pragma once

#include <functional>
#include <memory>
#include <span>

#include "base/thread_pool.h"
#include "graph/steps.h"
#include "image/plane.h"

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

  // Steps come in batches where they can, since a GPU pays for each call.

  /// A step may go on from where an earlier one of the batch has led.
  virtual void extendChains(std::span<const ChainStep> steps) = 0;
  /// These are all of one kind, and none reads what another writes.
  virtual void propagate(std::span<const Propagation> steps) = 0;

  // The anchored method's regression, in which F'F is diagonal.

  /// Fills each family's `cells` and `shares`.
  virtual void assignCells(const Cells& cells) = 0;
  /// Sets `fitted` to the sum over families of share * (the cell's votes + ridge * the node's),
  /// and sharpens that.
  virtual void regressCells(const Cells& cells, const float* votes, const Sharpening& step) = 0;

  // The spectral method's. `gram` is count x count, and `moments` has count entries. With
  // `accumulate` a step adds to what is there, which is how several frames share one regression.

  virtual void sumGram(const Features& features, bool accumulate, double* gram) = 0;
  /// Replaces F'F with a Cholesky factor of F'F + ridge * I, in the back end's own form.
  virtual void factorise(int count, double ridge, double* gram) = 0;
  /// F'x.
  virtual void sumMoments(const Features& features, const float* x, bool accumulate,
                          double* moments) = 0;
  virtual void project(const Features& features, const Projection& step) = 0;
  virtual void normalise(const Normalisation& step, std::span<float* const> planes) = 0;
};

/// Plain loops on one thread: the specification that the other back ends are tested against.
std::unique_ptr<Backend> makeReferenceBackend();
/// Highway kernels on the pool's threads. The pool must outlive it.
std::unique_ptr<Backend> makeCpuBackend(ThreadPool& pool);

}  // namespace govos
