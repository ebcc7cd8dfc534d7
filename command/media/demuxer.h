#pragma once

#include <map>
#include <optional>
#include <vector>

#include "media/channel.h"
#include "media/connection.h"
#include "media/damage_log.h"

namespace govos {

/// Sound may be stored this long after the frames that it belongs to.
inline constexpr std::int64_t kInterleave = 10LL * kNanoseconds.den;

/// A container's packets, on a timeline that starts at 0 and has no jumps back. All that is known
/// to be missing from it is an Error.
class Demuxer {
 public:
  /// `input` is a file's name, "-", or with `network` a URL. `rate` is for a stream that has no
  /// times of its own.
  Demuxer(const std::string& input, const NetworkOptions* network, AVRational rate,
          Channel::GiveUp giveUp);
  Demuxer(const Demuxer&) = delete;
  Demuxer& operator=(const Demuxer&) = delete;

  /// Whether FFmpeg has a protocol for it.
  static bool opens(const std::string& url);

  [[nodiscard]] AVStream& video() const { return *video_; }
  [[nodiscard]] const std::vector<const AVStream*>& sounds() const { return sounds_; }
  /// What else it holds, such as "subtitle", which no result keeps.
  [[nodiscard]] const std::vector<std::string>& others() const { return others_; }
  /// Null if it has none by that name.
  [[nodiscard]] const char* tag(const char* key) const;
  /// In nanoseconds; 0 if it is unknown.
  [[nodiscard]] std::int64_t duration() const;
  /// False for a bare stream, whose frames are only counted.
  [[nodiscard]] bool hasTimes() const;
  /// It is QuickTime, MP4 or Matroska, which state each frame's time and place.
  [[nodiscard]] bool isIndexed() const;
  [[nodiscard]] AVRational frameRate() const;

  /// Goes to a key frame before that time, in nanoseconds, if there is an index to find one by.
  void skipTowards(std::int64_t time);
  /// The next packet of the video or of any sound, with its time base. Null at the end.
  PacketRef read();

  /// For data that cannot be decoded. A broadcast, a network stream and a format that has no
  /// table of its frames go on with a warning, and anything else throws Error.
  void reportDamage(const std::string& what) const;
  /// The same for the video, whose warning says where.
  void reportLostFrames();
  DamageLog& damage() { return *damage_; }

 private:
  void open(const std::string& input, AVRational rate);
  int openPart(AVFormatContext* owner, AVIOContext** part, const char* name, int flags,
               AVDictionary** settings);
  void keepBestVariant();
  void chooseStreams();
  void refuseDamage(const std::string& what) const;
  void checkParts();
  void checkIndex(std::int64_t size) const;
  void checkEnd(int status);
  void noteZeros(AVPacket& packet);
  bool resumeGif();
  int readPacket(PacketRef& packet);
  void retime(AVPacket& packet);
  [[noreturn]] void truncated(const std::string& sign) const;
  [[nodiscard]] bool isBroadcast() const;
  [[nodiscard]] bool isPlaylist() const;
  LogListener* listener() { return connection_ ? &*connection_ : nullptr; }

  std::string name_;                      // In quotation marks.
  std::optional<Connection> connection_;  // Only for a URL.
  Channel::GiveUp giveUp_;
  std::optional<Channel> channel_;
  AvOwned<AVFormatContext, avformat_close_input> context_;
  decltype(AVFormatContext::io_open) openPart_ = nullptr;
  std::string lastPart_;                 // Of a playlist: the one that was opened last...
  std::string missingPart_;              // ...and one that could not be.
  std::map<int, std::int64_t> covered_;  // The nanoseconds of each stream's packets so far.
  bool lacksTime_ = false;
  std::string complaint_;  // The last error that the demuxer has logged.

  std::optional<DamageLog> damage_;
  std::int64_t packetEnd_ = 0;  // The byte after the latest packet.
  std::deque<PacketRef> waiting_;
  AVStream* video_ = nullptr;
  std::vector<const AVStream*> sounds_;
  std::vector<std::string> others_;
  std::int64_t promisedEnd_ = 0;  // Of the video, in its time base, where only the header tells.
  std::int64_t reachedEnd_ = 0;

  std::int64_t offset_ = 0;             // Nanoseconds that are added to the container's times.
  std::vector<std::int64_t> expected_;  // For each stream, when its next packet is due.
};

}  // namespace govos
