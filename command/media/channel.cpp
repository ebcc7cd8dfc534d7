#include "media/channel.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <climits>

namespace govos {

Channel::Channel(const fs::path& name, Direction direction, GiveUp giveUp)
    : giveUp_(std::move(giveUp)) {
  constexpr int kBuffer = 1 << 16;
  const bool standard = name == "-";
  // Without O_NONBLOCK, opening a named pipe would wait for its writer, beyond our control.
  const int flags = direction == In ? O_RDONLY | O_NONBLOCK : O_WRONLY | O_CREAT | O_TRUNC;
  file_ = standard ? fcntl(direction == In ? STDIN_FILENO : STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                   : open(name.c_str(), flags | O_CLOEXEC, 0666);
  struct stat status {};
  if (file_ < 0 || fstat(file_, &status) != 0) {
    check(AVERROR(errno), direction == In ? "Cannot read " + quote(name) : kCannotWrite);
  }
  regular_ = S_ISREG(status.st_mode);
  // A file on the standard output may be one that is appended to.
  const bool seeks = regular_ && (direction == In ? lseek(file_, 0, SEEK_CUR) == 0 : !standard);
  const auto onSeek = +[](void* self, std::int64_t offset, int whence) {
    return static_cast<Channel*>(self)->seek(offset, whence);
  };
  context_ = allocated(avio_alloc_context(
      static_cast<std::uint8_t*>(allocated(av_malloc(kBuffer))), kBuffer, direction == Out ? 1 : 0,
      this,
      [](void* self, std::uint8_t* bytes, int most) {
        return static_cast<Channel*>(self)->readSome(bytes, most);
      },
      [](void* self, auto* bytes, int count) {
        return static_cast<Channel*>(self)->writeAll(bytes, count);
      },
      seeks ? onSeek : nullptr));
}

Channel::~Channel() {
  av_freep(&context_->buffer);
  avio_context_free(&context_);
  close(file_);
}

bool Channel::await(short event) const {
  pollfd wanted{file_, event, 0};
  while (!regular_ && poll(&wanted, 1, 100) <= 0) {
    if (giveUp_ && giveUp_()) return false;
  }
  return true;
}

int Channel::readSome(std::uint8_t* bytes, int most) {
  while (await(POLLIN)) {
    const ssize_t count = read(file_, bytes, most);
    if (count > 0)
      zeroRuns_.scan(std::exchange(position_, position_ + count), {bytes, bytes + count});
    if (count >= 0) return count > 0 ? static_cast<int>(count) : AVERROR_EOF;
    if (errno != EAGAIN && errno != EINTR) return AVERROR(errno);
  }
  return AVERROR_EXIT;
}

int Channel::writeAll(const std::uint8_t* bytes, int count) {
  for (int done = 0; done < count;) {
    if (!await(POLLOUT)) return AVERROR(ETIMEDOUT);
    // A pipe that is ready takes this much without blocking.
    const ssize_t written =
        ::write(file_, bytes + done, regular_ ? count - done : std::min(count - done, PIPE_BUF));
    if (written < 0 && errno != EAGAIN && errno != EINTR) return AVERROR(errno);
    done += std::max(static_cast<int>(written), 0);
  }
  return count;
}

std::int64_t Channel::seek(std::int64_t offset, int whence) {
  struct stat status {};
  if (whence == AVSEEK_SIZE) return fstat(file_, &status) == 0 ? status.st_size : AVERROR(errno);
  const off_t place = lseek(file_, offset, whence & ~AVSEEK_FORCE);
  return place >= 0 ? position_ = place : AVERROR(errno);
}

void Channel::write(std::span<const std::uint8_t> bytes) {
  avio_write(context_, bytes.data(), static_cast<int>(bytes.size()));
  flush();
}

void Channel::flush() {
  avio_flush(context_);
  check(context_->error, kCannotWrite);
}

}  // namespace govos
