#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>

namespace govos {

/// Notes the long runs of zeros in what is read, which a failed disk or download leaves.
class ZeroRuns {
 public:
  /// The bytes first..last.
  struct Run {
    std::int64_t first = 0;
    std::int64_t last = 0;
  };

  /// Takes bytes that were read at `offset`.
  void scan(std::int64_t offset, std::span<const std::uint8_t> bytes);
  /// The first that has ended before `offset`. Each is given once.
  std::optional<Run> takeBefore(std::int64_t offset);

 private:
  std::deque<Run> runs_;  // In the file's order.
  Run open_;
  std::int64_t taken_ = 0;
};

}  // namespace govos
