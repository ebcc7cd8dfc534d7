#pragma once

#include "media/network_options.h"
#include "media/span.h"
#include "pipeline/stages.h"

namespace govos {

struct SegmentOptions {
  std::string input;
  std::vector<std::string> outputs;
  ElementOptions elements;
  std::vector<std::string> priors;
  std::string background;
  std::string hide;
  std::string format;
  std::vector<std::string> select;
  std::optional<double> rate;
  TimeSpan span;
  NetworkOptions network;
  bool count = false;
  bool cutouts = false;
  bool labels = false;
  bool splitObjects = false;
  bool erase = false;
  bool soft = false;
  bool force = false;
  bool skipExisting = false;
};

/// `govos segment`. Returns the exit status.
int segment(const SegmentOptions& options);

}  // namespace govos
