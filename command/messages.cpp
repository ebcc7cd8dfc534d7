#include "messages.h"

#include <algorithm>
#include <array>
#include <iostream>
#include <mutex>
#include <set>
#include <utility>

#include "refs.h"

namespace govos {
namespace {

std::mutex warningsMutex;
std::set<std::string> warnings;

}  // namespace

std::string withoutPasswords(std::string text) {
  // A password may hold any character, so all up to the last @ goes. Digits before a / are a port.
  constexpr std::array kPatterns{R"((://[^:/@\s]*:)(?!\d+/)(?:(?!://).)*(?=@))",
                                 R"(([?&;_](?:password|passwd|pass|pwd)=)[^&\s"]*)"};
  for (const char* pattern : kPatterns) {
    const Owned<GRegex, g_regex_unref> regex(g_regex_new(
        pattern, static_cast<GRegexCompileFlags>(G_REGEX_RAW | G_REGEX_CASELESS), {}, nullptr));
    const Text hidden(g_regex_replace(regex.get(), text.c_str(), -1, 0, "\\1***", {}, nullptr));
    text = hidden ? hidden.get() : "(a text that may hold a password)";
  }
  return text;
}

std::string quote(const fs::path& path) {
  std::string text = std::string(1, '"').append(withoutPasswords(path)).append(1, '"');
  std::replace(text.begin(), text.end(), '\n', '?');
  return text;
}

void warn(const std::string& text) {
  const std::lock_guard lock(warningsMutex);
  warnings.insert(withoutPasswords(text));
}

void printWarnings() {
  const std::lock_guard lock(warningsMutex);
  for (const std::string& text : std::exchange(warnings, {}))
    std::cerr << "govos: Warning: " << text << '\n';
}

}  // namespace govos
