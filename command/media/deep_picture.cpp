#include "media/deep_picture.h"

#include <array>
#include <fstream>
#include <map>
#include <opencv2/imgproc.hpp>

#include "media/converter.h"
#include "media/pictures.h"
#include "media/png.h"

namespace govos {
namespace {

bool isDeepPng(const fs::path& file) {
  constexpr std::size_t kDepthAt = 24;
  std::array<char, kDepthAt + 1> header{};
  std::ifstream(file, std::ios::binary).read(header.data(), header.size());
  return std::string_view(&header[1], 3) == "PNG" && header[kDepthAt] == 16;
}

}  // namespace

cv::Mat readDeepPicture(const fs::path& file) {
  static const std::map<std::string, AVCodecID> kCodecs{
      {".png", AV_CODEC_ID_PNG}, {".tif", AV_CODEC_ID_TIFF}, {".tiff", AV_CODEC_ID_TIFF},
      {".ppm", AV_CODEC_ID_PPM}, {".pgm", AV_CODEC_ID_PGM},  {".dpx", AV_CODEC_ID_DPX},
      {".exr", AV_CODEC_ID_EXR}};
  const auto found = kCodecs.find(endingOf(file));
  if (found == kCodecs.end() || (found->second == AV_CODEC_ID_PNG && !isDeepPng(file))) return {};
  const AVCodecID codec = found->second;
  const bool onlyOurs = codec == AV_CODEC_ID_DPX || codec == AV_CODEC_ID_EXR;
  FrameRef frame = decodePicture(file, codec);
  if (!frame && onlyOurs)
    throw Error("Cannot read the picture " + quote(file) + ": it is truncated or damaged.");
  if (!frame) warn("FFmpeg cannot read some of the pictures, so those were read in 8 bits.");
  if (!frame || (Layout::of(*frame).depth() <= 8 && !onlyOurs)) return {};
  if (codec == AV_CODEC_ID_EXR)
    warn("The linear light of EXR pictures was read as 16-bit sRGB, which ends at 1.0.");
  const Size size{frame->width, frame->height};
  // FFmpeg would round the colours of some layouts while it adds an alpha.
  const bool alpha = Layout::of(*frame).hasAlpha();
  frame = Converter().convert(std::move(frame), {alpha ? AV_PIX_FMT_RGBA64LE : AV_PIX_FMT_RGB48LE,
                                                 size, AVCOL_RANGE_JPEG, AVCOL_SPC_RGB});
  const cv::Mat pixels(size.height, size.width, alpha ? CV_16UC4 : CV_16UC3, frame->data[0],
                       frame->linesize[0]);
  cv::Mat rgba;
  alpha ? pixels.copyTo(rgba) : cv::cvtColor(pixels, rgba, cv::COLOR_RGB2RGBA);
  return rgba;
}

}  // namespace govos
