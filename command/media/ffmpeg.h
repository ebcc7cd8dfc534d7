// Owning pointers to FFmpeg's objects, its errors, and its units of time.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/pixdesc.h>
}

#include <initializer_list>
#include <memory>
#include <string>
#include <utility>

#include "govos/types.h"

namespace govos {

template <auto kFree>
struct AvFreer {
  template <typename T>
  void operator()(T* object) const {
    kFree(&object);
  }
};

template <typename T, auto kFree>
using AvOwned = std::unique_ptr<T, AvFreer<kFree>>;

using FrameRef = AvOwned<AVFrame, av_frame_free>;
using PacketRef = AvOwned<AVPacket, av_packet_free>;
using CodecRef = AvOwned<AVCodecContext, avcodec_free_context>;

/// For what FFmpeg has just allocated.
template <typename T>
T* allocated(T* object) {
  if (object == nullptr) throw std::bad_alloc();
  return object;
}

inline FrameRef newFrame() {
  return FrameRef(allocated(av_frame_alloc()));
}
inline PacketRef newPacket() {
  return PacketRef(allocated(av_packet_alloc()));
}

inline constexpr AVRational kNanoseconds{1, 1'000'000'000};

/// Returns a status that is no failure. Otherwise it throws an Error of `task` and the cause.
int check(int status, const std::string& task);

/// Silences FFmpeg, which would print many lines where we print one. It keeps the last error that
/// a demuxer logs on each thread, since some report a damaged file in no other way.
void captureFfmpegLog();
/// That error, once. It is empty if there has been none.
std::string takeDemuxerError();

/// Hears all that demuxers and protocols log, on a thread on which it listens.
class LogListener {
 public:
  /// For as long as this lives. `listener` may be null.
  class Scope {
   public:
    explicit Scope(LogListener* listener) : before_(std::exchange(current_, listener)) {}
    ~Scope() { current_ = before_; }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    LogListener* before_;
  };

  static LogListener* current() { return current_; }
  virtual void hear(const void* source, std::string_view line) = 0;

 protected:
  ~LogListener() = default;

 private:
  static inline thread_local LogListener* current_ = nullptr;
};

/// Options for one of FFmpeg's functions.
class AvOptions {
 public:
  AvOptions(std::initializer_list<std::pair<const char*, std::string>> options = {}) {
    for (const auto& [name, value] : options) set(name, value);
  }
  ~AvOptions() { av_dict_free(&options_); }
  AvOptions(const AvOptions&) = delete;
  AvOptions& operator=(const AvOptions&) = delete;

  void set(const char* name, const std::string& value) {
    av_dict_set(&options_, name, value.c_str(), 0);
  }
  AVDictionary** get() { return &options_; }

 private:
  AVDictionary* options_ = nullptr;
};

/// A context for the encoder of that name. Throws Error if this FFmpeg lacks it.
CodecRef newEncoder(const char* name);

/// Gives an encoder a frame, or null at the end, and calls take(packet) for all that it returns.
template <typename Take>
void encode(AVCodecContext& encoder, const AVFrame* frame, const Take& take) {
  const std::string task = std::string("Cannot encode as ") + encoder.codec->name;
  check(avcodec_send_frame(&encoder, frame), task);
  for (;;) {
    PacketRef packet = newPacket();
    const int status = avcodec_receive_packet(&encoder, packet.get());
    if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) return;
    check(status, task);
    packet->time_base = encoder.time_base;
    take(std::move(packet));
  }
}

/// An open decoder for a stream. Throws Error if there is none.
CodecRef openDecoder(const AVStream& stream);

/// Gives a decoder a packet, or null at the end, and calls take(frame) for all that it returns.
/// False if some of the data could not be decoded.
template <typename Take>
bool decode(AVCodecContext& decoder, const AVPacket* packet, const Take& take) {
  // To a decoder, an empty packet would be the end.
  if (packet != nullptr && packet->size == 0) return true;
  bool sound = avcodec_send_packet(&decoder, packet) >= 0;
  // Each of a decoder's threads may have a failure to report. The limit is against endless ones.
  for (int failures = 0; failures <= decoder.thread_count;) {
    FrameRef frame = newFrame();
    const int status = avcodec_receive_frame(&decoder, frame.get());
    if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) break;
    if (status >= 0) {
      take(std::move(frame));
    } else {
      sound = false;
      ++failures;
    }
  }
  return sound;
}

}  // namespace govos
