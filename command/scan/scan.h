#pragma once

#include "media/network_options.h"
#include "pipeline/stages.h"
#include "scan/event_finder.h"

namespace govos {

struct ScanOptions {
  std::vector<std::string> inputs;
  std::string folder;  ///< For the clips and the page. It may be empty.
  std::string format = "text";
  ElementOptions elements;
  EventTimes times;
  std::optional<double> lookingRate;
  std::optional<double> rate;  ///< Of an input that has no times.
  NetworkOptions network;
  bool force = false;
};

/// `govos scan`. Returns the exit status.
int scan(const ScanOptions& options, std::ostream& out);

}  // namespace govos
