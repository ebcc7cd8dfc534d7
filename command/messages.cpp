#include "messages.h"

#include <algorithm>
#include <iostream>
#include <mutex>
#include <set>
#include <utility>

namespace govos {
namespace {

std::mutex warningsMutex;
std::set<std::string> warnings;

}  // namespace

std::string quote(const fs::path& path) {
  std::string text = std::string(1, '"').append(path).append(1, '"');
  std::replace(text.begin(), text.end(), '\n', '?');
  return text;
}

void warn(const std::string& text) {
  const std::lock_guard lock(warningsMutex);
  warnings.insert(text);
}

void printWarnings() {
  const std::lock_guard lock(warningsMutex);
  for (const std::string& text : std::exchange(warnings, {}))
    std::cerr << "govos: Warning: " << text << '\n';
}

}  // namespace govos
