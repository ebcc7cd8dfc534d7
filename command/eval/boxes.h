#pragma once

#include <map>

#include "media/pictures.h"

namespace govos {

/// For each annotated frame, its objects' boxes.
using Boxes = std::map<int, std::vector<cv::Rect>>;

/// Reads lines of "frame x y width height", as editors and spreadsheets save them: in UTF-8 or
/// UTF-16, split by spaces, tabs, commas or semicolons, and with any title above the first line.
/// An Error names the file and the line.
Boxes readBoxes(const fs::path& file);

}  // namespace govos
