#pragma once

#include "messages.h"
#include "scan/event_finder.h"

namespace govos {

/// An event, with the names of its files in the folder. Each is empty if there is none.
struct Entry {
  std::string input;
  MotionEvent event;
  std::string picture;
  std::string clip;
};

/// A page that shows the events, and says what has failed. It needs no script and no server.
std::string pageOf(std::span<const Entry> entries, std::span<const std::string> failures);

}  // namespace govos
