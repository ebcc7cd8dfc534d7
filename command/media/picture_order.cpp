#include "media/picture_order.h"

#include <glib.h>

#include <algorithm>
#include <cmath>

namespace govos {
namespace {

constexpr const char* kDigits = "0123456789";
constexpr std::size_t kWidth = 24;

/// A text that sorts as the name should. With `decimal`, numbers may have fractions.
std::string keyOf(const std::string& name, bool decimal) {
  std::string key;
  const auto digitsAt = [&](std::size_t i) {
    return std::min(name.find_first_not_of(kDigits, i), name.size()) - i;
  };
  const auto padding = [](std::size_t digits) {
    return std::string(kWidth - std::min(digits, kWidth), '0');
  };
  for (std::size_t i = 0; i < name.size();) {
    const std::size_t digits = digitsAt(i);
    if (digits == 0) {
      key += g_ascii_tolower(name[i++]);
      continue;
    }
    key.append(padding(digits)).append(name, i, digits);
    i += digits;
    if (!decimal) continue;
    const std::size_t places = name[i] == '.' ? digitsAt(i + 1) : 0;
    if (places > 0) key.append(name, i + 1, places);
    key.append(padding(places));
    i += places > 0 ? places + 1 : 0;
  }
  return key;
}

struct Entry {
  std::string key;
  fs::path file;
};

std::vector<Entry> sorted(const std::vector<fs::path>& files, bool decimal) {
  std::vector<Entry> entries;
  entries.reserve(files.size());
  for (const fs::path& file : files) entries.push_back({keyOf(file.stem(), decimal), file});
  std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
    return a.key != b.key ? a.key < b.key : a.file.stem() < b.file.stem();
  });
  return entries;
}

/// The last `width` characters of a key's last run of digits, and all that comes before them.
std::pair<std::string, std::string> splitLastNumber(const std::string& key, std::size_t width) {
  const std::size_t end = key.find_last_of(kDigits) + 1;
  const std::size_t start = end - std::min(end, width);
  return {key.substr(0, start), key.substr(start, end - start)};
}

/// Whether the last number goes up by one, wherever the rest of the name stays. A count that passes
/// from 9 to 10 does.
bool counts(const std::vector<Entry>& entries) {
  const auto skips = [](const Entry& a, const Entry& b) {
    const auto [before, first] = splitLastNumber(a.key, kWidth);
    const auto [after, second] = splitLastNumber(b.key, kWidth);
    return before == after &&
           g_ascii_strtod(second.c_str(), nullptr) != g_ascii_strtod(first.c_str(), nullptr) + 1;
  };
  return std::adjacent_find(entries.begin(), entries.end(), skips) == entries.end();
}

/// Whether the last number, with its fraction, goes up in even steps, as times do.
bool isEven(const std::vector<Entry>& entries) {
  std::vector<double> steps;
  double last = NAN;
  for (const Entry& entry : entries) {
    std::string number = splitLastNumber(entry.key, 2 * kWidth).second;
    const double time = g_ascii_strtod(number.insert(number.size() / 2, 1, '.').c_str(), nullptr);
    if (!std::isnan(last)) steps.push_back(time - last);
    last = time;
  }
  const auto [least, most] = std::minmax_element(steps.begin(), steps.end());
  return *least > 0 && *most < 1.5 * *least;
}

std::vector<Entry>::const_iterator firstTie(const std::vector<Entry>& entries) {
  return std::adjacent_find(entries.begin(), entries.end(),
                            [](const Entry& a, const Entry& b) { return a.key == b.key; });
}

}  // namespace

bool naturalLess(const std::string& a, const std::string& b) {
  return std::pair{keyOf(a, false), a} < std::pair{keyOf(b, false), b};
}

std::string sortPictures(std::vector<fs::path>& files) {
  const std::vector<Entry> counted = sorted(files, false);
  const std::vector<Entry> decimal = sorted(files, true);
  const auto [one, other] =
      std::mismatch(counted.begin(), counted.end(), decimal.begin(),
                    [](const Entry& a, const Entry& b) { return a.file == b.file; });
  const bool alike = one == counted.end();
  const bool fractions = alike || (!counts(counted) && firstTie(decimal) == decimal.end());
  const std::vector<Entry>& chosen = fractions ? decimal : counted;
  std::transform(chosen.begin(), chosen.end(), files.begin(),
                 [](const Entry& e) { return e.file; });

  const auto doubt = [](const Entry& first, const Entry& second) {
    return "The order of the pictures is in doubt. " + quote(first.file.filename()) +
           " was taken to come before " + quote(second.file.filename()) + ".";
  };
  if (!alike && fractions && !isEven(decimal)) return doubt(*other, *one);
  if (!alike && !fractions && !counts(counted)) return doubt(*one, *other);
  const auto tie = firstTie(alike ? counted : chosen);
  return tie == (alike ? counted : chosen).end() ? "" : doubt(tie[0], tie[1]);
}

}  // namespace govos
