#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace govos {

/// A file name with one frame number in it, or two. It looks like a printf format, but only %d,
/// %5d, %05d and %% mean anything, and it is never handed to printf.
class FramePattern {
 public:
  /// Throws Error for any other use of %, or another count of numbers.
  explicit FramePattern(std::string_view pattern);

  /// The name of the flow from frame `from` to frame `to`. With one number, that is `from`.
  [[nodiscard]] std::string name(std::int64_t from, std::int64_t to) const;

 private:
  struct Number {
    std::size_t width = 0;
    char fill = ' ';
    std::string after;
  };

  std::string start_;
  std::vector<Number> numbers_;
};

}  // namespace govos
