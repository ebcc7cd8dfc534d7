#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace govos {

/// Throws NotInstalled if it is missing, and Error if it is over 1 GiB or cannot be read.
std::string readModelFile(const std::filesystem::path& file);

/// Whether it ends in the checksum that models/seal.py gives it.
bool isIntact(std::string_view bytes);

/// Looks through a user's file before the runtime does. Throws Error if it is no ONNX model, is of
/// too new a version, or takes weights from outside its folder.
void checkModelFile(const std::filesystem::path& file, std::string_view bytes);

}  // namespace govos
