#pragma once

#include <functional>
#include <span>

#include "media/ffmpeg.h"
#include "media/zero_runs.h"
#include "messages.h"

namespace govos {

/// A file, a pipe or a standard stream. We open it, and not FFmpeg, so that its name is only ever a
/// name, and so that waiting for a pipe can be given up.
class Channel {
 public:
  enum Direction { In, Out };
  /// Asked ten times a second while a pipe keeps us waiting. True gives up.
  using GiveUp = std::function<bool()>;

  /// "-" is the standard input or output. Throws Error.
  Channel(const fs::path& name, Direction direction, GiveUp giveUp = nullptr);
  ~Channel();
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;

  [[nodiscard]] AVIOContext* context() const { return context_; }
  [[nodiscard]] bool seekable() const { return context_->seekable != 0; }

  /// In what has been read.
  ZeroRuns& zeroRuns() { return zeroRuns_; }

  /// These throw an Error if anything so far could not be written.
  void write(std::span<const std::uint8_t> bytes);
  void write(std::string_view text) {
    write({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
  }
  void flush();

 private:
  /// False if that was given up.
  [[nodiscard]] bool await(short event) const;
  int readSome(std::uint8_t* bytes, int most);
  int writeAll(const std::uint8_t* bytes, int count);
  std::int64_t seek(std::int64_t offset, int whence);

  int file_ = -1;
  bool regular_ = false;
  GiveUp giveUp_;
  std::int64_t position_ = 0;
  ZeroRuns zeroRuns_;
  AVIOContext* context_ = nullptr;
};

inline constexpr const char* kCannotWrite = "Cannot write the result";

}  // namespace govos
