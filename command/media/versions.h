// What differs between FFmpeg 5.1 and 7.1.
#pragma once

#include <algorithm>
#include <span>

#include "media/ffmpeg.h"

namespace govos {

template <typename Frame>
auto& durationOf(Frame& frame) {
#if LIBAVUTIL_VERSION_MAJOR >= 58
  return frame.duration;
#else
  return frame.pkt_duration;
#endif
}

inline AVFieldOrder fieldOrderOf(const AVFrame& frame) {
#ifdef AV_FRAME_FLAG_INTERLACED
  const bool interlaced = (frame.flags & AV_FRAME_FLAG_INTERLACED) != 0;
  const bool top = (frame.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0;
#else
  const bool interlaced = frame.interlaced_frame != 0;
  const bool top = frame.top_field_first != 0;
#endif
  return !interlaced ? AV_FIELD_PROGRESSIVE : top ? AV_FIELD_TT : AV_FIELD_BB;
}

/// For a frame that has none yet.
inline void setFieldOrder(AVFrame& frame, AVFieldOrder order) {
  if (order == AV_FIELD_PROGRESSIVE) return;
#ifdef AV_FRAME_FLAG_INTERLACED
  frame.flags |=
      AV_FRAME_FLAG_INTERLACED | (order == AV_FIELD_TT ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0);
#else
  frame.interlaced_frame = 1;
  frame.top_field_first = order == AV_FIELD_TT ? 1 : 0;
#endif
}

/// It has no data if the stream has none of that type.
inline std::span<const std::uint8_t> sideDataOf(const AVStream& stream, AVPacketSideDataType type) {
#if LIBAVFORMAT_VERSION_INT >= AV_VERSION_INT(60, 16, 100)
  const AVPacketSideData* found = av_packet_side_data_get(
      stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data, type);
  if (found == nullptr) return {};
  return {found->data, found->size};
#else
  std::size_t size = 0;
  const std::uint8_t* data = av_stream_get_side_data(&stream, type, &size);
  return {data, size};
#endif
}

inline void addSideData(AVStream& stream, AVPacketSideDataType type,
                        std::span<const std::uint8_t> bytes) {
#if LIBAVFORMAT_VERSION_INT >= AV_VERSION_INT(60, 16, 100)
  std::uint8_t* data = allocated(av_packet_side_data_new(&stream.codecpar->coded_side_data,
                                                         &stream.codecpar->nb_coded_side_data, type,
                                                         bytes.size(), 0))
                           ->data;
#else
  std::uint8_t* data = allocated(av_stream_new_side_data(&stream, type, bytes.size()));
#endif
  std::copy(bytes.begin(), bytes.end(), data);
}

/// What a sound encoder takes.
struct SoundSupport {
  const int* rates;               ///< Ends in 0. Null for any.
  const AVSampleFormat* formats;  ///< Ends in AV_SAMPLE_FMT_NONE.
};

inline SoundSupport supportOf(const AVCodec& codec) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
  const auto listOf = [&](AVCodecConfig kind) {
    const void* list = nullptr;
    check(avcodec_get_supported_config(nullptr, &codec, kind, 0, &list, nullptr),
          "Cannot encode sound");
    return list;
  };
  return {static_cast<const int*>(listOf(AV_CODEC_CONFIG_SAMPLE_RATE)),
          static_cast<const AVSampleFormat*>(listOf(AV_CODEC_CONFIG_SAMPLE_FORMAT))};
#else
  return {codec.supported_samplerates, codec.sample_fmts};
#endif
}

}  // namespace govos
