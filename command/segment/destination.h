#pragma once

#include <optional>

#include "media/pictures.h"
#include "segment/workspace.h"

namespace govos {

/// A result that appears under its name only when it is published. Until then it is hidden, beside
/// that name or in that folder.
class Destination {
 public:
  /// Throws Error if it could not be published.
  Destination(const fs::path& name, bool folder);

  /// Whether a result is there. An empty folder is none, and nor is a device or a pipe.
  static bool taken(const fs::path& name);
  /// Whether one is there that no interrupted run has left.
  static bool holdsWhole(const fs::path& name);
  static void refuseToOverwrite(const fs::path& name, bool force);
  /// Removes the drafts that killed runs had for it.
  static void clearAbandoned(const fs::path& name);

  /// Without links, and without a slash at the end.
  static fs::path resolved(const fs::path& name);

  [[nodiscard]] bool isTakenWhole() const { return holdsWhole(name_); }
  [[nodiscard]] const fs::path& draft() const { return draft_; }
  /// Throws Error if it could not be published now. After this, that hardly fails.
  void prepare(bool replace) const;
  /// Replacing a folder replaces its files of the same names, and leaves the others.
  void publish();
  /// For the frames of an interrupted run, which are marked as a part. They get another name if
  /// they would replace a whole result, or with `aside`. Returns the name.
  fs::path publishPart(bool aside);

 private:
  [[nodiscard]] fs::path nameAside() const;
  void sync() const;
  void moveTo(const fs::path& name, bool whole);

  fs::path name_;
  bool folder_;
  std::optional<Workspace> workspace_;  // None when writing straight to a device, a pipe or "-".
  fs::path draft_;
};

}  // namespace govos
