#pragma once

#include <mutex>
#include <vector>

#include "media/channel.h"

namespace govos {

enum class Container { Matroska, QuickTime, Mp4, WebM, Gif };

/// A container that is being written. Its first stream is the video. Packets may come from two
/// threads, and before start().
class Muxer {
 public:
  /// Whether packets come in the order in which they are shown, as our encoders give them.
  enum Order { Shown, Reordered };

  Muxer(Container container, Channel& channel, Order order = Shown);

  [[nodiscard]] Container container() const { return container_; }
  [[nodiscard]] bool seekable() const { return channel_.seekable(); }
  /// Whether it takes a stream that is coded like this.
  [[nodiscard]] bool accepts(const AVCodecParameters& codec) const;
  /// Call it on an encoder before that is opened.
  void prepare(AVCodecContext& encoder) const;

  [[nodiscard]] AVStream& video() const { return *context_->streams[0]; }
  /// These two are only for before start().
  void setTag(const char* key, const std::string& value) {
    av_dict_set(&context_->metadata, key, value.c_str(), 0);
  }
  AVStream& addStream();

  /// Writes the header, once all streams are described.
  void start();
  /// The packet has a time base of its own.
  void write(const AVStream& stream, PacketRef packet);
  void finish();

 private:
  struct Freer {
    void operator()(AVFormatContext* context) const { avformat_free_context(context); }
  };
  using Context = std::unique_ptr<AVFormatContext, Freer>;

  [[nodiscard]] Context newContext() const;
  void send(AVPacket& packet);

  Container container_;
  Channel& channel_;
  Order order_;

  std::mutex mutex_;
  Context context_;
  bool started_ = false;
  std::vector<PacketRef> early_;
  std::vector<std::int64_t> latest_;  // Each stream's last decoding time.
};

}  // namespace govos
