#include "media/ffmpeg.h"

#include <array>
#include <cstdio>
#include <cstring>
#include <utility>

namespace govos {
namespace {

thread_local std::string demuxerError;

void keepError(void* context, int level, const char* format, va_list arguments) {
  LogListener* listener = LogListener::current();
  if ((level > AV_LOG_ERROR && listener == nullptr) || context == nullptr) return;
  const AVClass* kind = *static_cast<const AVClass**>(context);
  const bool demuxer = kind == avformat_get_class();
  if (kind == nullptr || (!demuxer && std::strcmp(kind->class_name, "URLContext") != 0)) return;
  std::array<char, 4096> text{};
  std::vsnprintf(text.data(), text.size(), format, arguments);
  const std::string_view line(text.data(), std::strcspn(text.data(), "\n"));
  if (demuxer && level <= AV_LOG_ERROR) demuxerError = line;
  if (listener != nullptr) listener->hear(context, line);
}

}  // namespace

int check(int status, const std::string& task) {
  if (status >= 0) return status;
  std::array<char, AV_ERROR_MAX_STRING_SIZE> cause{};
  av_strerror(status, cause.data(), cause.size());
  throw Error(task + ": " + cause.data() + ".");
}

void captureFfmpegLog() {
  av_log_set_level(AV_LOG_ERROR);  // Some encoders print for themselves, by this.
  av_log_set_callback(keepError);
}

std::string takeDemuxerError() {
  return std::exchange(demuxerError, {});
}

CodecRef newEncoder(const char* name) {
  const AVCodec* codec = avcodec_find_encoder_by_name(name);
  if (codec == nullptr) throw Error(std::string("FFmpeg's encoder ") + name + " is not installed.");
  return CodecRef(allocated(avcodec_alloc_context3(codec)));
}

CodecRef openDecoder(const AVStream& stream) {
  const AVCodecID id = stream.codecpar->codec_id;
  const AVCodec* codec = nullptr;
  // FFmpeg's own decoders for these two ignore the alpha.
  if (av_dict_get(stream.metadata, "alpha_mode", nullptr, 0) != nullptr &&
      (id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9)) {
    codec = avcodec_find_decoder_by_name(id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9");
  }
  if (codec == nullptr) codec = avcodec_find_decoder(id);
  const std::string task = std::string("Cannot decode the ") +
                           av_get_media_type_string(stream.codecpar->codec_type) + " (" +
                           avcodec_get_name(id) + ")";
  if (codec == nullptr) throw Error(task + ": FFmpeg has no decoder for it.");
  CodecRef decoder(allocated(avcodec_alloc_context3(codec)));
  check(avcodec_parameters_to_context(decoder.get(), stream.codecpar), task);
  decoder->pkt_timebase = stream.time_base;
  decoder->thread_count = 0;
  check(avcodec_open2(decoder.get(), codec, nullptr), task);
  return decoder;
}

}  // namespace govos
