#include "segment/destination.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <fstream>

namespace govos {
namespace {

// A part is marked by a file in its folder, or by an attribute of its file.
constexpr const char* kPartFile = ".govos-partial";
constexpr const char* kPartAttribute = "user.govos.partial";

[[noreturn]] void fail(const fs::path& name, int cause = errno) {
  throw Error("Cannot write " + quote(name) + ": " + g_strerror(cause) + ".");
}

bool isMountPoint(const fs::path& path) {
  struct statx status {};
  return statx(AT_FDCWD, path.c_str(), 0, 0, &status) == 0 &&
         (status.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0;
}

/// What is replaced passes its owner, its group and its mode on, as far as we may give them.
bool replace(const fs::path& from, const fs::path& to) {
  struct stat old {};
  if (stat(to.c_str(), &old) == 0) {
    const bool grouped = chown(from.c_str(), old.st_uid, old.st_gid) == 0 ||
                         chown(from.c_str(), -1, old.st_gid) == 0;
    chmod(from.c_str(), old.st_mode & (grouped ? ACCESSPERMS : S_IRWXU | S_IRWXO));
  }
  return std::rename(from.c_str(), to.c_str()) == 0;
}

}  // namespace

Destination::Destination(const fs::path& name, bool folder)
    : name_(name), folder_(folder), draft_(name) {
  if (name == "-" || fs::is_other(name)) return;
  if (fs::exists(name) && fs::is_directory(name) != folder) {
    throw Error(quote(name) + (folder ? " is not a folder." : " is a folder."));
  }
  const fs::path target = resolved(name);
  if (!folder && isMountPoint(target))
    throw Error(quote(name) + " is a mount point, and cannot be replaced. Mount its folder.");
  try {
    // Nothing can be renamed into a folder from another file system.
    workspace_.emplace(fs::is_directory(target) ? target : target.parent_path(), target);
  } catch (const std::system_error& error) {
    fail(name, error.code().value());
  }
  draft_ = workspace_->path() / "result";
  if (folder) fs::create_directory(draft_);
}

fs::path Destination::resolved(const fs::path& name) {
  const fs::path path = fs::weakly_canonical(fs::absolute(name));
  return path.has_filename() ? path : path.parent_path();
}

bool Destination::taken(const fs::path& name) {
  if (name == "-" || !fs::is_directory(name)) return name != "-" && fs::is_regular_file(name);
  return !std::all_of(fs::directory_iterator(name), {}, [](const fs::path& entry) {
    return Workspace::isOne(entry) || entry.filename() == "lost+found";
  });
}

bool Destination::holdsWhole(const fs::path& name) {
  return taken(name) &&
         !(fs::is_directory(name) ? fs::exists(name / kPartFile)
                                  : getxattr(name.c_str(), kPartAttribute, nullptr, 0) >= 0);
}

void Destination::refuseToOverwrite(const fs::path& name, bool force) {
  if (!force && taken(name)) throw Error(quote(name) + " exists. Use --force to overwrite it.");
}

void Destination::clearAbandoned(const fs::path& name) {
  if (name == "-" || fs::is_other(name)) return;
  const fs::path target = resolved(name);
  for (const fs::path& folder : {target, target.parent_path()})
    Workspace::clearAbandoned(folder, target);
}

void Destination::sync() const {
  // The data must be on the disk before the name is, and some file systems report a full disk late.
  const int file = open(draft_.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0 || fsync(file) != 0 || close(file) != 0) fail(name_);
}

void Destination::moveTo(const fs::path& name, bool whole) {
  const fs::path target = resolved(name);
  const bool merges = folder_ && fs::is_directory(target);
  // A folder is also a part while its files are being replaced.
  if (folder_ && (merges || !whole) && !std::ofstream((merges ? target : draft_) / kPartFile))
    fail(name);
  if (!merges) {
    if (!replace(draft_, target)) fail(name);
    return;
  }
  for (const fs::path& mask : std::vector<fs::path>(fs::directory_iterator(draft_), {})) {
    if (!replace(mask, target / mask.filename())) fail(name);
  }
  if (whole) fs::remove(target / kPartFile);
}

void Destination::prepare(bool replace) const {
  if (!workspace_) return;
  if (!replace && taken(name_))
    throw Error(quote(name_) + " was made by something else meanwhile.");
  if (fs::exists(name_) && fs::is_directory(name_) != folder_)
    fail(name_, folder_ ? ENOTDIR : EISDIR);
  sync();
}

void Destination::publish() {
  if (workspace_) moveTo(name_, true);
}

fs::path Destination::nameAside() const {
  const fs::path target = resolved(name_);
  if (folder_ && (isMountPoint(target) || access(target.parent_path().c_str(), W_OK) != 0))
    return holdsWhole(name_) ? name_ / "partial" : name_;
  fs::path name = fs::is_symlink(name_) || folder_ ? target : name_;
  return name.replace_extension(".partial" + name.extension().string());
}

fs::path Destination::publishPart(bool aside) {
  if (!workspace_) return name_;
  const bool marked = folder_ || setxattr(draft_.c_str(), kPartAttribute, "", 0, 0) == 0;
  fs::path name = aside || !marked || holdsWhole(name_) ? nameAside() : name_;
  sync();
  moveTo(name, false);
  return name;
}

}  // namespace govos
