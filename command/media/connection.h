#pragma once

#include <chrono>
#include <set>
#include <utility>

#include "media/ffmpeg.h"
#include "media/network_options.h"

namespace govos {

/// What a demuxer needs to read from a server: its certificate is checked, its silence noticed, and
/// a transfer that breaks off is told from one that ends. FFmpeg says much of that only in its log.
class Connection final : public LogListener {
 public:
  /// Throws Error if the CA file cannot be read.
  Connection(const std::string& url, NetworkOptions options);

  /// Adds the options for TLS and for waiting. A playlist's demuxer doesn't pass them on, so each
  /// part needs them too.
  void configure(AVDictionary** settings) const;
  /// For each input and part that has been opened.
  void watch(AVIOContext& transfer, std::string_view url);

  /// The wait for the server starts again.
  void noteProgress() { lastProgress_ = Clock::now(); }
  /// A live playlist's demuxer sleeps until the next part is due. Only a request can then time out.
  void allowPauses() { pauses_ = true; }
  /// For FFmpeg's interrupt callback. `bytes` is how many have come so far. Once true, it stays so.
  bool givesUp(std::int64_t bytes);
  /// A request has failed, maybe because nothing came.
  void noteFailure() { timedOut_ = timedOut_ || isSilent(); }

  /// Throws an Error if the server has fallen silent, or if its certificate was refused.
  void checkFailure();
  /// Whether a transfer has broken off, since the last call.
  bool takeCutShort() { return std::exchange(cutShort_, false); }
  /// The first part that DASH's demuxer has passed over, or nothing.
  [[nodiscard]] const std::string& skippedPart() const { return skippedPart_; }

  void hear(const void* source, std::string_view line) override;

 private:
  using Clock = std::chrono::steady_clock;

  static int readChecked(void* transfer, std::uint8_t* bytes, int most);
  bool isSilent();
  void verify(const std::string& url);

  std::string name_;
  NetworkOptions options_;
  Clock::time_point lastProgress_ = Clock::now();
  std::int64_t bytes_ = 0;
  bool pauses_ = false;
  bool timedOut_ = false;
  std::string refusal_;  // Why a certificate does not verify.

  int (*read_)(void*, std::uint8_t*, int) = nullptr;  // FFmpeg's own.
  std::set<const void*> inChunks_;  // The chunked transfers whose last chunk has not come.
  bool endedUnmeasured_ = false;    // In this read, one that stated no length.
  bool cutShort_ = false;

  std::set<std::string> verified_;  // Servers.
  std::string requestedPart_;
  std::string skippedPart_;
};

}  // namespace govos
