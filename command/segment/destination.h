#pragma once

#include "media/pictures.h"

namespace govos {

/// A result that appears under its name only when it is whole. Until then it is written beside
/// that name, hidden, and it is removed again unless it is published.
class Destination {
 public:
  Destination(const fs::path& name, bool folder);
  ~Destination();
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;

  /// Whether a result is there. An empty folder is none.
  static bool taken(const fs::path& name);
  static void refuseToOverwrite(const fs::path& name, bool force);

  [[nodiscard]] const fs::path& draft() const { return draft_; }

  /// Replacing a folder replaces its files of the same names, and leaves the others.
  void publish(const fs::path& name, bool replace);

 private:
  fs::path workspace_;  // Empty when writing straight to a device, a pipe or "-".
  fs::path draft_;
};

}  // namespace govos
