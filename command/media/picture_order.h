#pragma once

#include <vector>

#include "messages.h"

namespace govos {

/// Orders runs of digits by their value, and letters without regard to case.
bool naturalLess(const std::string& a, const std::string& b);

/// Sorts pictures by name into the order in which they were taken. Digits after a number and a dot
/// are a fraction (1.125, 1.25), unless they count (1.9, 1.10). Returns why the order is in doubt,
/// or nothing.
std::string sortPictures(std::vector<fs::path>& files);

}  // namespace govos
