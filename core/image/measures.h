// Numbers as users write them: in pixels, or as shares of the picture.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace govos {

struct Measure {
  double value = 0;
  bool share = false;  ///< It was written with %, and is here 0..1.

  /// In pixels, along a side that starts at `start`.
  [[nodiscard]] double within(int start, int length) const {
    return share ? start + value * length : value;
  }
  bool operator==(const Measure&) const = default;
};

inline constexpr std::string_view kBlanks = " \t\r\n";

std::string_view trimmed(std::string_view text);
/// The entries between semicolons, without the empty ones.
std::vector<std::string_view> splitEntries(std::string_view text);

/// Reads numbers with commas or spaces between them, in any locale. Throws Error for anything else.
std::vector<Measure> parseMeasures(std::string_view text);

/// Text that may end in @SECONDS.
struct Timed {
  std::string_view text;  ///< What comes before that.
  std::optional<double> seconds;
};
/// An @ that is not followed by one number of 0 or more is part of the text, as in a file's name.
Timed splitTime(std::string_view text);

/// The start of a text in quotation marks, as one line of ASCII.
std::string excerpt(std::string_view text);

/// An area: pixels, or a share with % or below 1. Empty text is 0. Throws Error.
Measure parseArea(std::string_view text);

}  // namespace govos
