#pragma once

#include "messages.h"

namespace govos {

/// A hidden folder in which a result is made. It is locked while its run lives, which tells it from
/// what a killed run has left.
class Workspace {
 public:
  /// Makes one in `folder`, for the result at the path `result`. Throws std::system_error.
  Workspace(const fs::path& folder, const fs::path& result);
  ~Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  /// Removes from `folder` those that dead runs had for that result.
  static void clearAbandoned(const fs::path& folder, const fs::path& result);
  static bool isOne(const fs::path& path);

  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  fs::path path_;
  int lock_ = -1;
};

}  // namespace govos
