#pragma once

#include <vector>

#include "messages.h"

namespace govos {

/// The sequences that a data set's ImageSets folder lists under a name such as "val" or
/// "2016/val". Throws Error unless exactly one file has that name.
std::vector<std::string> readSplit(const fs::path& root, const std::string& split);

}  // namespace govos
