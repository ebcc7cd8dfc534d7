#pragma once

#include "pipeline/stages.h"

namespace govos {

struct SegmentOptions {
  std::string input;
  std::string output;
  ElementOptions elements;
  std::vector<std::string> priors;
  std::string background;
  double pictureRate = 24;
  bool soft = false;
  bool force = false;
  bool skipExisting = false;
};

/// `govos segment`. Returns the exit status.
int segment(const SegmentOptions& options);

/// `govos demo`: writes the generated clip.
void writeDemo(const fs::path& output, bool force);

}  // namespace govos
