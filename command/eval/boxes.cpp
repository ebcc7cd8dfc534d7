#include "eval/boxes.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <iterator>
#include <sstream>

#include "eval/text_file.h"

namespace govos {
namespace {

constexpr std::array<const char*, 5> kColumns{"frame", "x", "y", "width", "height"};

/// What a spreadsheet writes for a formula that failed, such as #N/A, #REF! or #NAME?, in lower
/// case.
bool isFailedCell(const std::string& field) {
  return g_regex_match_simple("^#(n/[adb]|nv|n\\.d|puuttuu|saknas|[^#]+[!?])$", field.c_str(),
                              G_REGEX_RAW, {}) != 0;
}

std::vector<std::string> fieldsOf(std::string line) {
  // Beside semicolons or tabs, a comma is a decimal comma.
  const bool decimalComma = line.find_first_of(";\t") != std::string::npos;
  for (char& c : line) {
    if (c == ',' && decimalComma) c = '.';
    c = c == ',' || c == ';' || c == '"' || c == '|' ? ' ' : g_ascii_tolower(c);
  }
  std::istringstream stream(line);
  std::vector<std::string> fields;
  for (std::string field; stream >> field;) {
    const std::size_t comment = isFailedCell(field) ? std::string::npos : field.find('#');
    if (comment > 0) fields.push_back(field.substr(0, comment));
    if (comment != std::string::npos) break;
  }
  return fields;
}

std::optional<double> numberOf(const std::string& field) {
  double value = 0;
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
  if (error != std::errc() || end != field.data() + field.size() || !(std::abs(value) < 1e9))
    return std::nullopt;
  return value;
}

}  // namespace

Boxes readBoxes(const fs::path& file) {
  Boxes boxes;
  std::array<std::size_t, kColumns.size()> places{0, 1, 2, 3, 4};
  std::size_t width = kColumns.size();
  std::istringstream text(textOf(file));
  int lineNumber = 0;
  for (std::string line; std::getline(text, line);) {
    ++lineNumber;
    const auto refuse = [&](const std::string& fault) {
      throw Error(quote(file) + ", line " + std::to_string(lineNumber) + ": " + fault +
                  ". Lines are: frame x y width height.");
    };
    const std::vector<std::string> fields = fieldsOf(line);
    if (fields.empty()) continue;
    if (boxes.empty() && !isFailedCell(fields[0]) &&
        std::count_if(fields.begin(), fields.end(), numberOf) * 2 < std::ssize(fields)) {
      if (std::find(fields.begin(), fields.end(), "frame") == fields.end() ||
          fields.size() < kColumns.size())
        continue;
      width = fields.size();
      for (std::size_t k = 0; k < kColumns.size(); ++k) {
        places[k] = std::find(fields.begin(), fields.end(), kColumns[k]) - fields.begin();
        if (places[k] == width) refuse(std::string("the header has no \"") + kColumns[k] + "\"");
      }
      continue;
    }
    if (fields.size() != width) refuse("it has " + std::to_string(fields.size()) + " values");
    std::array<int, kColumns.size()> values{};
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double value = numberOf(fields[places[k]]).value_or(NAN);
      const double least = k == 0 ? 0 : k < 3 ? -kMaxSide : 1;
      if (!(value >= least) || (k == 0 ? value != std::floor(value) : value > 2 * kMaxSide)) {
        refuse("\"" + fields[places[k]] + "\" is not a valid " + kColumns[k]);
      }
      values[k] = static_cast<int>(std::lround(value));
    }
    boxes[values[0]].emplace_back(values[1], values[2], values[3], values[4]);
  }
  if (boxes.empty()) throw Error(quote(file) + " has no boxes.");
  return boxes;
}

}  // namespace govos
