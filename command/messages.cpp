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

std::string printable(const std::string& text) {
  const Text valid(g_utf8_make_valid(text.c_str(), -1));
  std::string result;
  for (const char* at = valid.get(); *at != '\0'; at = g_utf8_next_char(at)) {
    const bool control = g_unichar_iscntrl(g_utf8_get_char(at)) != 0;
    result += control ? std::string("?") : std::string(at, g_utf8_next_char(at) - at);
  }
  return result;
}

std::string quote(const fs::path& path) {
  return std::string(1, '"').append(printable(withoutPasswords(path))).append(1, '"');
}

void warn(const std::string& text) {
  const std::lock_guard lock(warningsMutex);
  warnings.insert(withoutPasswords(text));
}

void printWarnings() {
  const std::lock_guard lock(warningsMutex);
  for (const std::string& text : std::exchange(warnings, {}))
    std::cerr << "govos: Warning: " << printable(text) << '\n';
}

}  // namespace govos
