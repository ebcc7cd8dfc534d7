#pragma once

#include "eval/boxes.h"

namespace govos {

struct Sequence {
  std::string name;
  fs::path input;                  ///< A video, or a folder of pictures.
  std::vector<fs::path> pictures;  ///< That folder's.
  /// For each scored frame, the masks whose union is its ground truth.
  std::map<int, std::vector<fs::path>> truth;
  /// The first frame that has ground truth, scored or not, and its masks.
  std::pair<int, std::vector<fs::path>> first;
  Boxes boxes;
};

enum class Protocol {
  Masks,    ///< J, F and CorLoc.
  Changes,  ///< F1 over pixels, with CDnet's labels.
  BoxesOnly,
  Empty,  ///< There is no ground truth, since no frame has an object. The share that get one.
};

struct Dataset {
  Protocol protocol = Protocol::Masks;
  std::vector<Sequence> sequences;
};

/// Recognises the layouts that docs/command.md lists. `names` picks sequences; empty takes all.
Dataset openDataset(const fs::path& root, const std::vector<std::string>& names);

/// One label picture of a frame's masks.
cv::Mat readTrueLabels(const std::vector<fs::path>& masks);

}  // namespace govos
