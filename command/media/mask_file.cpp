#include "media/mask_file.h"

#include <algorithm>
#include <map>
#include <span>

#include "image/mask_reader.h"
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

/// `planes` are one of grey, or three of red, green and blue.
cv::Mat likelihoodOf(const std::vector<cv::Mat>& planes) {
  Picture picture;
  picture.model = planes.size() == 1 ? ColourModel::Grey : ColourModel::Rgb;
  picture.region = {0, 0, planes[0].cols, planes[0].rows};
  for (std::size_t c = 0; c < planes.size(); ++c)
    picture.components[c] = {planes[c].data, static_cast<std::ptrdiff_t>(planes[c].step)};
  cv::Mat mask(planes[0].size(), CV_8U);
  readMask(picture, {mask.data, mask.cols, picture.region.size()});
  return mask;
}

}  // namespace

MaskFile readMaskFile(const fs::path& file) {
  if (const FrameRef frame = endingOf(file) == ".png" ? readPng(file) : nullptr) {
    const auto bytes = [&] {
      return cv::Mat(frame->height, frame->width, CV_8U, frame->data[0], frame->linesize[0]);
    };
    if (frame->format == AV_PIX_FMT_GRAY8) return {likelihoodOf({bytes()})};
    if (frame->format == AV_PIX_FMT_PAL8 &&
        holdsLabels({reinterpret_cast<const std::uint32_t*>(frame->data[1]), AVPALETTE_COUNT})) {
      return {(bytes() != 0) & (bytes() != 255), bytes() == 255};
    }
  }
  std::vector<cv::Mat> planes;
  cv::split(readPicture(file), planes);
  const bool grey =
      cv::norm(planes[0], planes[1], cv::NORM_INF) + cv::norm(planes[0], planes[2], cv::NORM_INF) ==
      0;
  planes.resize(grey ? 1 : 3);
  return {likelihoodOf(planes)};
}

cv::Mat readLabelFile(const fs::path& file) {
  if (const FrameRef frame = endingOf(file) == ".png" ? readPng(file) : nullptr;
      frame && frame->format == AV_PIX_FMT_PAL8 &&
      holdsLabels({reinterpret_cast<const std::uint32_t*>(frame->data[1]), AVPALETTE_COUNT})) {
    const cv::Mat indices(frame->height, frame->width, CV_8U, frame->data[0], frame->linesize[0]);
    return indices & (indices != 255);
  }
  constexpr std::size_t kMostShades = 16;  // More than this, up to white, are a soft edge.
  const cv::Mat picture = withoutAlpha(readPicture(file));
  std::map<int, std::size_t> order{{0, 0}};
  cv::Mat labels(picture.size(), CV_8U);
  bool grey = true;
  for (int y = 0; y < picture.rows; ++y) {
    for (int x = 0; x < picture.cols; ++x) {
      const auto& pixel = picture.at<cv::Vec3b>(y, x);
      grey = grey && pixel[0] == pixel[1] && pixel[0] == pixel[2];
      labels.at<std::uint8_t>(y, x) = static_cast<std::uint8_t>(
          order.try_emplace(pixel[0] << 16 | pixel[1] << 8 | pixel[2], order.size()).first->second);
    }
  }
  const bool soft = order.size() > kMostShades && (!grey || order.contains(0xFFFFFF));
  if (soft) return (readMaskFile(file).mask > 127) / 255;
  if (grey && !order.contains(0xFFFFFF)) cv::extractChannel(picture, labels, 0);
  return labels;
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
