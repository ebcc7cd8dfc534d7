#pragma once

#include <chrono>
#include <utility>

#include "media/ffmpeg.h"
#include "media/network_options.h"

namespace govos {

/// What a demuxer needs to read from a server: its certificate is checked, and its silence noticed.
class Connection {
 public:
  /// Throws Error if the CA file cannot be read.
  Connection(const std::string& url, NetworkOptions options);

  /// Adds the options for TLS. A playlist's demuxer doesn't pass them on, so each part needs them
  /// too.
  void secure(AVDictionary** settings) const;

  /// The wait for the server starts again.
  void noteProgress() { lastProgress_ = Clock::now(); }
  /// For FFmpeg's interrupt callback. `bytes` is how many have come so far. Once true, it stays so.
  bool timesOut(std::int64_t bytes);

  /// Throws an Error if the server has fallen silent, or if its certificate was refused.
  void checkFailure();
  /// Whether a transfer has ended before its stated length, since the last call.
  bool takeCutShort() { return std::exchange(cutShort_, false); }

 private:
  using Clock = std::chrono::steady_clock;

  std::string name_;
  NetworkOptions options_;
  Clock::time_point lastProgress_ = Clock::now();
  std::int64_t bytes_ = 0;
  bool timedOut_ = false;
  bool cutShort_ = false;
};

}  // namespace govos
