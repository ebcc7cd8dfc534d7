#include "base/spool.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "govos/types.h"

namespace govos {

void Spool::fail(const char* action) const {
  const std::string cause = std::generic_category().message(errno);
  throw Error(std::string("Cannot ") + action + " the frames of a long shot in \"" + folder_ +
              "\": " + cause +
              ". Set TMPDIR to a folder with more room, or use a lookahead of 0 or more.");
}

void Spool::open() {
  // /tmp is often memory.
  const char* named = std::getenv("TMPDIR");
  folder_ = named != nullptr && *named != 0 ? named : "/var/tmp";
  file_ = ::open(folder_.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (file_ >= 0) return;
  // Not every file system can do that.
  std::string name = folder_ + "/govos-XXXXXX";
  file_ = mkostemp(name.data(), O_CLOEXEC);
  if (file_ < 0) fail("keep");
  unlink(name.c_str());
}

void Spool::write(std::span<const std::byte> bytes, Extent& extent) {
  if (file_ < 0) open();
  if (extent.size != bytes.size())
    extent = {std::exchange(end_, end_ + std::ssize(bytes)), bytes.size()};
  for (std::int64_t done = 0; done < std::ssize(bytes);) {
    const ssize_t count = pwrite(file_, &bytes[done], bytes.size() - done, extent.offset + done);
    if (count < 0 && errno != EINTR) fail("keep");
    if (count > 0) done += count;
  }
}

void Spool::read(Extent extent, void* bytes) const {
  for (std::int64_t done = 0; std::cmp_less(done, extent.size);) {
    const ssize_t count = pread(file_, static_cast<std::byte*>(bytes) + done, extent.size - done,
                                extent.offset + done);
    if (count == 0) errno = EIO;
    if (count <= 0 && errno != EINTR) fail("read");
    if (count > 0) done += count;
  }
}

void Spool::clear() {
  if (file_ >= 0) close(std::exchange(file_, -1));
  end_ = 0;
}

}  // namespace govos
