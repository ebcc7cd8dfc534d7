#pragma once

#include <vector>

#include "base/spool.h"
#include "host.h"

namespace govos {

/// Keeps the frames that wait for their masks: in memory within a budget, and the others on disk.
/// The methods throw Error.
class FrameStore {
 public:
  struct Frame {
    BufferRef buffer;  ///< Its memory and that of its metas is missing while it is `away`.
    std::int64_t number = 0;
    std::size_t bytes = 0;
    bool away = false;
    std::vector<Spool::Extent> extents;
  };

  explicit FrameStore(const Host& host) : readAgain_(host.readAgain) {}

  /// `bytes` are those of the buffer and its metas.
  Frame put(BufferRef buffer, std::size_t bytes, std::size_t budget);
  BufferRef take(Frame frame);
  /// Forgets all that have been put.
  void clear();

 private:
  std::function<BufferRef(std::int64_t)> readAgain_;
  Spool spool_;
  std::int64_t count_ = 0;
  std::size_t bytes_ = 0;  // In memory.
  std::int64_t away_ = 0;
};

}  // namespace govos
