// What the command says to its user.
#pragma once

#include <filesystem>
#include <string>

namespace govos {

namespace fs = std::filesystem;

/// A path in quotation marks, on one line.
std::string quote(const fs::path& path);

/// Keeps a warning until the command has succeeded, so that a failure stays one line. Thread-safe.
void warn(const std::string& text);
/// Prints each of them once.
void printWarnings();

}  // namespace govos
