#pragma once

#include "messages.h"

namespace govos {

/// A text file as editors and spreadsheets save it: UTF-8 or UTF-16, with any line endings.
std::string textOf(const fs::path& file);

}  // namespace govos
