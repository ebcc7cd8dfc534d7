#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>

namespace govos {

/// The part of an input that is wanted, in nanoseconds from its start. A result starts at `start`.
struct TimeSpan {
  std::int64_t start = 0;
  std::int64_t end = kEndless;

  static constexpr std::int64_t kEndless = std::numeric_limits<std::int64_t>::max();
  /// Containers round times, so a frame this much before a limit counts as on it.
  static constexpr std::int64_t kSlack = 500'000;

  [[nodiscard]] bool before(std::int64_t time) const { return start > 0 && time < start - kSlack; }
  [[nodiscard]] bool after(std::int64_t time) const { return time >= end - kSlack; }
  [[nodiscard]] std::int64_t length() const { return end == kEndless ? end : end - start; }
};

/// Nanoseconds, from seconds such as 0.2 or 0.2s, or from [HH:]MM:SS.
std::optional<std::int64_t> parseTime(const std::string& text);

/// Nanoseconds as H:MM:SS.S.
std::string clockText(std::int64_t time);

}  // namespace govos
