#include "segment/workspace.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <vector>

#include "refs.h"

namespace govos {
namespace {

constexpr const char* kWorkspacePrefix = ".govos-";
constexpr const char* kLockName = "govos.lock";

/// By the name alone, since a container sees the same volume under another path.
std::string prefixFor(const fs::path& folder, const fs::path& result) {
  const std::string name = folder == result ? "." : result.filename().string();
  const Text sum(g_compute_checksum_for_string(G_CHECKSUM_SHA256, name.c_str(), -1));
  return kWorkspacePrefix + std::string(sum.get(), 12) + "-";
}

}  // namespace

Workspace::Workspace(const fs::path& folder, const fs::path& result) {
  std::string pattern = folder / (prefixFor(folder, result) + "XXXXXX");
  if (g_mkdtemp(pattern.data()) == nullptr) throw std::system_error(errno, std::generic_category());
  path_ = pattern;
  // It gets its name once it is held. Without locks, no later run takes this folder for abandoned.
  const fs::path unheld = path_ / "unheld";
  lock_ = open(unheld.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  if (lock_ >= 0 && flock(lock_, LOCK_EX | LOCK_NB) == 0)
    std::rename(unheld.c_str(), (path_ / kLockName).c_str());
}

Workspace::~Workspace() {
  if (lock_ >= 0) close(lock_);
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

bool Workspace::isOne(const fs::path& path) {
  std::error_code unknown;
  return path.filename().string().starts_with(kWorkspacePrefix) &&
         fs::is_directory(fs::symlink_status(path, unknown));
}

void Workspace::clearAbandoned(const fs::path& folder, const fs::path& result) {
  const std::string prefix = prefixFor(folder, result);
  std::error_code ignored;
  for (const fs::path& path : std::vector<fs::path>(fs::directory_iterator(folder, ignored), {})) {
    if (!path.filename().string().starts_with(prefix) || !isOne(path)) continue;
    const int lock = open((path / kLockName).c_str(), O_RDWR | O_NOFOLLOW | O_CLOEXEC);
    if (lock < 0) continue;
    const bool abandoned = flock(lock, LOCK_EX | LOCK_NB) == 0;
    close(lock);
    if (abandoned) fs::remove_all(path, ignored);
  }
}

}  // namespace govos
