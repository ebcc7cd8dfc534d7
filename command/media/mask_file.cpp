#include "media/mask_file.h"

#include <algorithm>
#include <span>

#include "media/channel.h"
#include "media/pictures.h"
#include "media/png.h"

namespace govos {
namespace {

/// Labels have black for the background, and colours for objects. A picture that was only saved
/// with a palette has greys.
bool holdsLabels(std::span<const std::uint32_t> palette) {
  constexpr std::uint32_t kColour = 0xFFFFFF;
  constexpr std::uint32_t kGreyStep = 0x010101;
  return (palette[0] & kColour) == 0 &&
         std::any_of(palette.begin(), palette.end(), [](std::uint32_t entry) {
           return (entry & kColour) != (entry & 0xFF) * kGreyStep;
         });
}

cv::Mat bytesOf(const AVFrame& frame) {
  return cv::Mat(frame.height, frame.width, CV_8U, frame.data[0], frame.linesize[0]).clone();
}

}  // namespace

MaskFile readMaskFile(const fs::path& file) {
  const FrameRef frame = endingOf(file) == ".png" ? decodePicture(file, AV_CODEC_ID_PNG) : nullptr;
  if (frame && frame->format == AV_PIX_FMT_GRAY8) return interpretMask(bytesOf(*frame));
  if (frame && frame->format == AV_PIX_FMT_PAL8 &&
      holdsLabels({reinterpret_cast<const std::uint32_t*>(frame->data[1]), AVPALETTE_COUNT})) {
    const cv::Mat indices = bytesOf(*frame);
    const cv::Mat labels = indices & (indices != 255);
    // Any cut-out may have been saved with a palette whose first entry is clear.
    if (cv::countNonZero(labels) == 0 ||
        reinterpret_cast<const std::uint32_t*>(frame->data[1])[0] >> 24 != 0)
      return {labels != 0, labels, indices == 255, ""};
  }
  return interpretMask(readPicture(file));
}

cv::Mat readGreyFile(const fs::path& file) {
  cv::Mat grey;
  cv::extractChannel(readPicture(file), grey, 0);
  return grey;
}

void writeLabelFile(const fs::path& file, const cv::Mat& labels) {
  const FrameRef frame(allocated(av_frame_alloc()));
  frame->format = AV_PIX_FMT_PAL8;
  frame->width = labels.cols;
  frame->height = labels.rows;
  check(av_frame_get_buffer(frame.get(), 0), kCannotWrite);
  labels.copyTo(cv::Mat(labels.size(), CV_8U, frame->data[0], frame->linesize[0]));
  // An index's bits go to red, green and blue in turn, from their highest bit down.
  auto* palette = reinterpret_cast<std::uint32_t*>(frame->data[1]);
  for (std::uint32_t index = 0; index < AVPALETTE_COUNT; ++index) {
    palette[index] = 0xFF000000;
    for (unsigned bit = 0; bit < 8; ++bit)
      palette[index] |= (index >> bit & 1) << (23 - 8 * (bit % 3) - bit / 3);
  }
  writePng(file, *frame);
}

}  // namespace govos
