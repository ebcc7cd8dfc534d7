#include "image/stored_picture.h"

namespace govos {

void StoredPicture::append(const Picture& picture, int c, bool chroma, ThreadPool& pool) {
  const int shift = chroma ? 1 : 0;
  Plane plane({layout_.region.width >> shift, layout_.region.height >> shift});
  Resampler().run(picture.components[c], picture.region, plane, pool);
  layout_.components[c] = {.rowStride = plane.width(), .shiftX = shift, .shiftY = shift};
  layout_.offset[c] = chroma ? kColourMiddle : 0;
  starts_[c] = samples_.size();
  samples_.resize(starts_[c] + plane.area());
  const float gain = 255 / picture.range[c];
  const float offset = layout_.offset[c] - gain * picture.offset[c] + 0.5F;
  std::transform(
      plane.data(), plane.data() + plane.area(), &samples_[starts_[c]], [=](float sample) {
        return static_cast<std::uint8_t>(lesser(greater(gain * sample + offset, 0), 255));
      });
}

void StoredPicture::store(const Picture& picture, ThreadPool& pool) {
  constexpr int kShortSide = 720;
  const auto [width, height] = workingSize(picture, kShortSide);
  layout_ = {.model = picture.model,
             .region = {0, 0, width + width % 2, height + height % 2},
             .kr = picture.kr,
             .kb = picture.kb};
  samples_.clear();
  // GCC 12 miscompiles one loop over all three.
  append(picture, 0, false, pool);
  if (picture.model == ColourModel::Grey) return;
  for (const int c : {1, 2}) append(picture, c, picture.model == ColourModel::Yuv, pool);
}

Picture StoredPicture::view() const {
  Picture picture = layout_;
  for (int c = 0; c < 3; ++c) picture.components[c].data = &samples_[starts_[c]];
  return picture;
}

}  // namespace govos
