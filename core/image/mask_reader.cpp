#include "image/mask_reader.h"

#include "image/picture_reader.h"

namespace govos {
namespace {

constexpr float kVivid = 0.45F;  // The DAVIS palette's colours are 128 of 255 apart.

float likelihoodAt(const Picture& picture, int x, int y) {
  const float brightness = brightnessAt(picture, x, y);
  for (int c = 0; c < 3 && picture.model == ColourModel::Rgb && brightness > kVivid; ++c) {
    const float level =
        (sampleAt(picture.components[c], x, y) - picture.offset[c]) / picture.range[c];
    if (brightness - level > kVivid) return 1;
  }
  return brightness;
}

}  // namespace

void readMask(const Picture& picture, const MaskView& mask) {
  const Component& first = picture.components[0];
  const bool plainGrey = picture.model == ColourModel::Grey && first.type == SampleType::U8 &&
                         first.sampleStride == 1 && picture.range[0] == 255;
  const auto [left, top, width, height] = picture.region;
  std::uint8_t highest = 0;
  for (int y = 0; y < height; ++y) {
    std::uint8_t* row = mask.data + y * mask.stride;
    if (plainGrey) std::copy_n(first.data + (top + y) * first.rowStride + left, width, row);
    for (int x = 0; x < width && !plainGrey; ++x) {
      row[x] = static_cast<std::uint8_t>(255.99F * likelihoodAt(picture, left + x, top + y));
    }
    for (int x = 0; x < width; ++x) highest = std::max(highest, row[x]);
  }
  for (int y = 0; y < height && highest == 1; ++y) {
    std::uint8_t* row = mask.data + y * mask.stride;
    for (int x = 0; x < width; ++x) row[x] *= 255;
  }
}

}  // namespace govos
