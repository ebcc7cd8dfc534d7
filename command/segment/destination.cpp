#include "segment/destination.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

namespace govos {
namespace {

[[noreturn]] void fail(const fs::path& name) {
  throw Error("Cannot write " + quote(name) + ": " + g_strerror(errno) + ".");
}

/// Without links, and without a slash at the end.
fs::path resolved(const fs::path& name) {
  const fs::path path = fs::weakly_canonical(fs::absolute(name));
  return path.has_filename() ? path : path.parent_path();
}

}  // namespace

Destination::Destination(const fs::path& name, bool folder) : draft_(name) {
  if (name == "-" || fs::is_other(name)) return;
  if (fs::exists(name) && fs::is_directory(name) != folder) {
    throw Error(quote(name) + (folder ? " is not a folder." : " is a folder."));
  }
  const fs::path target = resolved(name);
  std::string pattern = target.parent_path() / ".govos-XXXXXX";
  if (g_mkdtemp(pattern.data()) == nullptr) fail(name);
  workspace_ = pattern;
  draft_ = workspace_ / "result";
  if (folder) fs::create_directory(draft_);
}

Destination::~Destination() {
  std::error_code ignored;
  if (!workspace_.empty()) fs::remove_all(workspace_, ignored);
}

bool Destination::taken(const fs::path& name) {
  return name != "-" && fs::exists(name) && !(fs::is_directory(name) && fs::is_empty(name));
}

void Destination::refuseToOverwrite(const fs::path& name, bool force) {
  if (!force && taken(name)) throw Error(quote(name) + " exists. Use --force to overwrite it.");
}

void Destination::publish(const fs::path& name, bool replace) {
  if (workspace_.empty()) return;
  // The data must be on the disk before the name is, and some file systems report a full disk late.
  const int file = open(draft_.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0 || fsync(file) != 0 || close(file) != 0) fail(name);

  const fs::path target = resolved(name);
  if (!replace && taken(target))
    throw Error(quote(name) + " was made by something else meanwhile.");
  if (!fs::is_directory(target)) {
    if (std::rename(draft_.c_str(), target.c_str()) != 0) fail(name);
    return;
  }
  for (const fs::path& mask : std::vector<fs::path>(fs::directory_iterator(draft_), {})) {
    if (std::rename(mask.c_str(), (target / mask.filename()).c_str()) != 0) fail(name);
  }
}

}  // namespace govos
