#include "media/png.h"

#include <fstream>

#include "media/channel.h"

namespace govos {

void writePng(const fs::path& file, const AVFrame& frame) {
  const CodecRef encoder = newEncoder("png");
  encoder->pix_fmt = static_cast<AVPixelFormat>(frame.format);
  encoder->width = frame.width;
  encoder->height = frame.height;
  encoder->time_base = {1, 1};
  encoder->compression_level = 3;
  encoder->sample_aspect_ratio = {1, 1};
  AvOptions options{{"pred", frame.format == AV_PIX_FMT_GRAY8 || frame.format == AV_PIX_FMT_PAL8
                                 ? "none"
                                 : "sub"}};
  check(avcodec_open2(encoder.get(), encoder->codec, options.get()), kCannotWrite);
  Channel channel(file, Channel::Out);
  encode(*encoder, &frame, [&](PacketRef packet) {
    channel.write({packet->data, static_cast<std::size_t>(packet->size)});
  });
}

FrameRef decodePicture(const fs::path& file, AVCodecID kind) {
  constexpr std::uintmax_t kLargest = 1 << 30;
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);
  const AVCodec* codec = avcodec_find_decoder(kind);
  const PacketRef packet = newPacket();
  if (error || size > kLargest || codec == nullptr ||
      av_new_packet(packet.get(), static_cast<int>(size)) < 0 ||
      !std::ifstream(file, std::ios::binary)
           .read(reinterpret_cast<char*>(packet->data), packet->size)) {
    return nullptr;
  }
  const CodecRef decoder(allocated(avcodec_alloc_context3(codec)));
  // TIFF's decoder would stop at any tag that it does not know.
  if (kind != AV_CODEC_ID_TIFF) decoder->err_recognition = AV_EF_CRCCHECK | AV_EF_EXPLODE;
  AvOptions options{{"apply_trc", "iec61966_2_1"}};  // For EXR, whose light is linear.
  FrameRef result;
  const bool sound =
      avcodec_open2(decoder.get(), codec, options.get()) >= 0 &&
      decode(*decoder, packet.get(), [&](FrameRef frame) { result = std::move(frame); });
  return sound ? std::move(result) : nullptr;
}

}  // namespace govos
