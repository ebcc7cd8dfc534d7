#include "image/measures.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "govos/types.h"

namespace govos {
namespace {

constexpr const char* kSpace = " \t\r\n";

void skipSpace(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
}

bool skip(std::string_view& text, char wanted) {
  if (!text.starts_with(wanted)) return false;
  text.remove_prefix(1);
  return true;
}

}  // namespace

std::string excerpt(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  std::string shown(text.substr(0, kLongest));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  return '"' + shown + (text.size() > kLongest ? "...\"" : "\"");
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

std::vector<std::string_view> splitEntries(std::string_view text) {
  std::vector<std::string_view> entries;
  while (!text.empty()) {
    const std::string_view entry = text.substr(0, text.find(';'));
    if (!trimmed(entry).empty()) entries.push_back(trimmed(entry));
    text.remove_prefix(std::min(entry.size() + 1, text.size()));
  }
  return entries;
}

std::vector<Measure> parseMeasures(std::string_view text) {
  constexpr double kLargest = 1e8;
  const std::string_view whole = text;
  const auto fail = [&] { throw Error(excerpt(whole) + " is not a list of numbers."); };
  std::vector<Measure> measures;
  for (skipSpace(text); !text.empty(); skipSpace(text)) {
    if (!measures.empty() && skip(text, ',')) skipSpace(text);
    Measure& measure = measures.emplace_back();
    const auto [end, error] =
        std::from_chars(text.data(), text.data() + text.size(), measure.value);
    if (error != std::errc() || !(std::abs(measure.value) <= kLargest)) fail();
    text.remove_prefix(end - text.data());
    measure.share = skip(text, '%');
    if (measure.share) measure.value /= 100;
    if (!text.empty() && text[0] != ',' && text.find_first_of(kSpace) != 0) fail();
  }
  return measures;
}

Timed splitTime(std::string_view text) {
  const std::size_t at = text.rfind('@');
  if (at == std::string_view::npos) return {text, {}};
  try {
    std::string_view seconds = text.substr(at + 1);
    if (seconds.ends_with('s')) seconds.remove_suffix(1);
    const std::vector<Measure> time = parseMeasures(seconds);
    if (time.size() != 1 || time[0].share || time[0].value < 0) return {text, {}};
    return {text.substr(0, at), time[0].value};
  } catch (const Error&) {
    return {text, {}};
  }
}

Measure parseArea(std::string_view text) {
  const std::vector<Measure> measures = parseMeasures(text);
  if (measures.empty()) return {};
  const auto [value, share] = measures[0];
  if (measures.size() > 1 || value < 0 || (share && value > 1))
    throw Error(excerpt(text) + " is not one number of pixels, or a share from 0% to 100%.");
  return {value, share || value < 1};
}

}  // namespace govos
