#include "flow/frame_pattern.h"

#include "govos/types.h"

namespace govos {

FramePattern::FramePattern(std::string_view pattern) {
  constexpr std::size_t kWidest = 32;
  const auto refuse = [pattern](const char* fault) {
    throw Error("The pattern \"" + std::string(pattern) + "\" " + fault +
                ". It needs one or two frame numbers such as %05d, and %% for a percent sign.");
  };
  const auto at = [pattern](std::size_t i) { return i < pattern.size() ? pattern[i] : '\0'; };
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    if (pattern[i] != '%' || at(++i) == '%') {
      (numbers_.empty() ? start_ : numbers_.back().after) += pattern[i];
      continue;
    }
    Number& number = numbers_.emplace_back();
    if (at(i) == '0') number.fill = '0';
    for (; at(i) >= '0' && at(i) <= '9'; ++i) {
      number.width = 10 * number.width + (at(i) - '0');
      if (number.width > kWidest) refuse("has too wide a number");
    }
    if (at(i) != 'd' && at(i) != 'u' && at(i) != 'i') refuse("has a % that starts no number");
  }
  if (numbers_.empty()) refuse("has no frame number");
  if (numbers_.size() > 2) refuse("has more than two numbers");
}

std::string FramePattern::name(std::int64_t from, std::int64_t to) const {
  std::string result = start_;
  for (const Number& number : numbers_) {
    const std::string digits = std::to_string(&number == numbers_.data() ? from : to);
    if (digits.size() < number.width) result.append(number.width - digits.size(), number.fill);
    result += digits + number.after;
  }
  return result;
}

}  // namespace govos
