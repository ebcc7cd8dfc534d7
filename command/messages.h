// What the command says to its user.
#pragma once

#include <filesystem>
#include <string>

namespace govos {

namespace fs = std::filesystem;

/// Hides the password of each URL in a text.
std::string withoutPasswords(std::string text);

/// As UTF-8 on one line, with a ? for whatever could steer a terminal.
std::string printable(const std::string& text);

/// A path in quotation marks, on one line.
std::string quote(const fs::path& path);

/// Keeps a warning until the command has succeeded, so that a failure stays one line. Thread-safe.
void warn(const std::string& text);
/// Prints each of them once.
void printWarnings();

}  // namespace govos
