#include "scan/clips.h"

#include <list>

#include "media/versions.h"
#include "segment/signals.h"

namespace govos {
namespace {

std::int64_t timeOf(const AVPacket& packet) {
  return av_rescale_q(packet.pts, packet.time_base, kNanoseconds);
}

/// Frames are stored in the order of this.
std::int64_t decodingTimeOf(const AVPacket& packet) {
  return av_rescale_q(packet.dts != AV_NOPTS_VALUE ? packet.dts : packet.pts, packet.time_base,
                      kNanoseconds);
}

class Clip {
 public:
  /// `origin` is the time of its key frame.
  Clip(const ClipCutter::Part& part, Container container, std::span<const AVStream* const> streams,
       std::int64_t origin)
      : channel_(part.file, Channel::Out),
        muxer_(container, channel_, Muxer::Reordered),
        origin_(origin),
        end_(part.span.end) {
    for (const AVStream* source : streams) {
      AVStream& target = targets_.empty() ? muxer_.video() : muxer_.addStream();
      check(avcodec_parameters_copy(target.codecpar, source->codecpar), kCannotWrite);
      // Apple's players know HEVC only by that tag.
      const bool hevc =
          container == Container::Mp4 && target.codecpar->codec_id == AV_CODEC_ID_HEVC;
      target.codecpar->codec_tag = hevc ? MKTAG('h', 'v', 'c', '1') : 0;
      target.time_base = source->time_base;
      target.avg_frame_rate = source->avg_frame_rate;
      target.sample_aspect_ratio = source->sample_aspect_ratio;
      if (const auto turn = sideDataOf(*source, AV_PKT_DATA_DISPLAYMATRIX); !turn.empty())
        addSideData(target, AV_PKT_DATA_DISPLAYMATRIX, turn);
      targets_[source->index] = &target;
    }
    muxer_.start();
  }

  void write(const AVPacket& packet) {
    const auto target = targets_.find(packet.stream_index);
    // Frames before the key frame's time need the group of pictures before.
    if (target == targets_.end() || timeOf(packet) < origin_ || decodingTimeOf(packet) >= end_)
      return;
    PacketRef copy(allocated(av_packet_clone(&packet)));
    for (std::int64_t* time : {&copy->pts, &copy->dts}) {
      if (*time != AV_NOPTS_VALUE) *time -= av_rescale_q(origin_, kNanoseconds, copy->time_base);
    }
    copy->flags &= ~AV_PKT_FLAG_DISCARD;
    muxer_.write(*target->second, std::move(copy));
  }

  [[nodiscard]] bool isOverAt(std::int64_t time) const { return time - kInterleave > end_; }
  void finish() { muxer_.finish(); }

 private:
  Channel channel_;
  Muxer muxer_;
  std::int64_t origin_;
  std::int64_t end_;
  std::map<int, AVStream*> targets_;  // By the input's number for the stream.
};

}  // namespace

ClipCutter::ClipCutter(const fs::path& input, AVRational rate)
    : demuxer_(input, nullptr, rate, [] { return false; }), streams_{&demuxer_.video()} {
  streams_.insert(streams_.end(), demuxer_.sounds().begin(), demuxer_.sounds().end());
  Channel nowhere("/dev/null", Channel::Out);
  const auto refuses = [&](const AVStream* stream) {
    return !Muxer(container_, nowhere).accepts(*stream->codecpar);
  };
  // Browsers play the first two.
  for (const Container container :
       {Container::WebM, Container::Mp4, Container::Matroska, Container::QuickTime}) {
    container_ = container;
    if (std::ranges::none_of(streams_, refuses)) return;
  }
  container_ = Container::Matroska;
  if (refuses(streams_[0]))
    throw Error("The video of " + quote(input) +
                " is of a kind that cannot be copied into a clip.");
  std::erase_if(streams_, refuses);
  warn("Some of the sound of " + quote(input) + " cannot be copied into its clips.");
}

std::string ClipCutter::ending() const {
  return std::array{".mkv", ".mov", ".mp4", ".webm"}.at(static_cast<int>(container_));
}

void ClipCutter::cut(std::span<const Part> parts) {
  std::deque<PacketRef> group;  // All that belongs to the latest key frame or comes after it.
  std::optional<std::int64_t> key;
  std::list<Clip> clips;
  const auto open = [&] {
    Clip& clip = clips.emplace_back(parts.front(), container_, streams_, *key);
    for (const PacketRef& packet : group) clip.write(*packet);
    parts = parts.subspan(1);
  };
  std::map<int, std::int64_t> due;  // For streams whose packets lack times.
  // Clips are still finished with all that comes before a damaged place.
  std::exception_ptr damage;
  const auto read = [&]() -> PacketRef {
    try {
      return demuxer_.read();
    } catch (const Error&) {
      damage = std::current_exception();
      return nullptr;
    }
  };
  while (!parts.empty() || !clips.empty()) {
    PacketRef packet = read();
    if (!packet) break;
    noteProgress();
    if (packet->pts == AV_NOPTS_VALUE)
      packet->pts = packet->dts != AV_NOPTS_VALUE ? packet->dts : due[packet->stream_index];
    due[packet->stream_index] = packet->pts + packet->duration;
    const std::int64_t time = timeOf(*packet);
    if (packet->stream_index == streams_[0]->index) {
      const bool isKey = (packet->flags & AV_PKT_FLAG_KEY) != 0;
      while (key && !parts.empty() &&
             parts.front().span.start < (isKey ? time : decodingTimeOf(*packet)))
        open();
      if (isKey) {
        key = time;
        std::erase_if(group, [&](const PacketRef& held) {
          return held->stream_index == packet->stream_index || timeOf(*held) < time;
        });
      }
      for (; !clips.empty() && clips.front().isOverAt(time); clips.pop_front())
        clips.front().finish();
    }
    for (Clip& clip : clips) clip.write(*packet);
    group.push_back(std::move(packet));
  }
  if (!key && !parts.empty()) throw Error("The video has no key frame for a clip to start at.");
  while (!parts.empty()) open();
  for (Clip& clip : clips) clip.finish();
  if (damage) std::rethrow_exception(damage);
}

}  // namespace govos
