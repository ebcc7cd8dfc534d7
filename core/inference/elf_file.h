#pragma once

#include <filesystem>

namespace govos {

/// Whether a shared library is shorter than its headers say. Loading it would end in SIGBUS.
bool isCutShort(const std::filesystem::path& library);

}  // namespace govos
