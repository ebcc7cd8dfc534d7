#pragma once

#include <array>
#include <cstring>

#include "image/plane.h"
#include "image/resample.h"

namespace govos {

/// Row c gives Y, Cb or Cr (see ColourPlanes) from a picture's three samples and a constant 1.
using ColourMatrix = std::array<std::array<float, 4>, 3>;
ColourMatrix colourMatrixOf(const Picture& picture);

/// Throws an Error unless the picture has pixels and is within kMaxSide.
void checkPicture(const Picture& picture);

/// A size with square pixels and the region's shape, whose short side is `shortSide` at most.
/// Tiny pictures are enlarged and strips are squeezed, so that every stage has room to work.
Size workingSize(const Picture& picture, int shortSide);

inline float sampleAt(const Component& component, int x, int y) {
  const std::uint8_t* bytes = component.data + (y >> component.shiftY) * component.rowStride +
                              (x >> component.shiftX) * component.sampleStride;
  if (component.type == SampleType::U8) return *bytes;
  if (component.type == SampleType::U16) {
    std::uint16_t sample = 0;
    std::memcpy(&sample, bytes, sizeof sample);
    return sample;
  }
  float sample = 0;
  std::memcpy(&sample, bytes, sizeof sample);
  return sample;
}

/// How bright a pixel is, 0..1: its luma, or the brightest of red, green and blue.
inline float brightnessAt(const Picture& picture, int x, int y) {
  float brightest = 0;
  for (int c = 0; c < (picture.model == ColourModel::Rgb ? 3 : 1); ++c) {
    const float sample = sampleAt(picture.components[c], x, y);
    brightest = greater(brightest, (sample - picture.offset[c]) / picture.range[c]);
  }
  return lesser(brightest, 1);
}

/// Shrinks pictures of any layout straight to a working size.
class PictureReader {
 public:
  /// Luma, 0..255.
  void readLuma(const Picture& picture, Size size, Plane& luma, ThreadPool& pool);

  /// Colour at the grid's size, and luma at twice that.
  void read(const Picture& picture, Size grid, Plane& luma, ColourPlanes& colour, ThreadPool& pool);

  /// Red, green and blue, 0..255, each as `size.area()` floats.
  void readRgb(const Picture& picture, Size size, const std::array<float*, 3>& rgb,
               ThreadPool& pool);

  /// brightnessAt(), which is how a mask is read.
  void readBrightness(const Picture& picture, Size size, Plane& brightness, ThreadPool& pool);

 private:
  /// Fills `fine_` with the components that make up luma, and returns their number.
  int readLumaComponents(const Picture& picture, Size size, ThreadPool& pool);

  std::array<Resampler, 3> resamplers_;
  ColourPlanes fine_;
  ColourPlanes coarse_;
};

}  // namespace govos
