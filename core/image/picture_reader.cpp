#include "image/picture_reader.h"

#include <cmath>
#include <string>

#include "image/filters.h"

namespace govos {
namespace {

constexpr int kLeastSide = 16;
constexpr double kLongestAspect = 4;

/// Applies one row of a ColourMatrix to the rows first..last of three planes.
void combine(const std::array<float, 4>& weights, const std::array<const Plane*, 3>& planes,
             int first, int last, float* out) {
  const auto [w0, w1, w2, constant] = weights;
  const float* a = planes[0]->data();
  const float* b = planes[1]->data();
  const float* c = planes[2]->data();
  for (int i = first * planes[0]->width(), end = last * planes[0]->width(); i < end; ++i) {
    out[i] = lesser(greater(w0 * a[i] + w1 * b[i] + w2 * c[i] + constant, 0), 255);
  }
}

/// Row c gives red, green or blue, 0..255, from a picture's three samples and a constant 1.
ColourMatrix rgbMatrixOf(const Picture& picture) {
  ColourMatrix matrix{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
  if (picture.model == ColourModel::Grey) {
    matrix.fill({1, 0, 0, 0});
  } else if (picture.model == ColourModel::Yuv) {
    const float red = 2 * (1 - picture.kr);
    const float blue = 2 * (1 - picture.kb);
    const float kg = 1 - picture.kr - picture.kb;
    matrix = {
        {{1, 0, red, 0}, {1, -picture.kb * blue / kg, -picture.kr * red / kg, 0}, {1, blue, 0, 0}}};
  }
  for (auto& row : matrix) {
    for (int sample = 0; sample < 3; ++sample) {
      row[sample] *= 255 / picture.range[sample];
      row[3] -= row[sample] * picture.offset[sample];
    }
  }
  return matrix;
}

}  // namespace

ColourMatrix colourMatrixOf(const Picture& picture) {
  constexpr std::array<std::array<float, 3>, 3> kToBt601{
      {{0.299F, 0.587F, 0.114F}, {-0.168736F, -0.331264F, 0.5F}, {0.5F, -0.418688F, -0.081312F}}};
  const ColourMatrix toRgb = rgbMatrixOf(picture);
  ColourMatrix matrix{{{0, 0, 0, 0}, {0, 0, 0, 128}, {0, 0, 0, 128}}};
  for (int c = 0; c < 3; ++c) {
    for (int term = 0; term < 4; ++term) {
      for (int k = 0; k < 3; ++k) matrix[c][term] += kToBt601[c][k] * toRgb[k][term];
    }
  }
  return matrix;
}

void checkPicture(const Picture& picture) {
  const Rect& region = picture.region;
  if (region.empty() || region.x < 0 || region.y < 0 || !(picture.pixelAspect > 0)) {
    throw Error("The picture has no pixels.");
  }
  for (int c = 0; c < (picture.model == ColourModel::Grey ? 1 : 3); ++c) {
    if (picture.components[c].data == nullptr) throw Error("The picture lacks a component.");
    if (picture.components[c].type != picture.components[0].type)
      throw Error("The picture's components differ in type.");
  }
  if (region.width > kMaxSide || region.height > kMaxSide) {
    throw Error("The picture is " + std::to_string(region.width) + "x" +
                std::to_string(region.height) + ", and the limit is 8192x8192.");
  }
}

Size workingSize(const Picture& picture, int shortSide) {
  const Rect& region = picture.region;
  const double aspect = static_cast<double>(picture.pixelAspect) * region.width / region.height;
  const int side = std::clamp(std::min(region.width, region.height), kLeastSide, shortSide);
  const double stretch = std::min(std::max(aspect, 1 / aspect), kLongestAspect);
  const int longSide = 2 * static_cast<int>(std::lround(side * stretch / 2));
  return aspect >= 1 ? Size{longSide, side} : Size{side, longSide};
}

int PictureReader::readLumaComponents(const Picture& picture, Size size, ThreadPool& pool) {
  const int count = picture.model == ColourModel::Rgb ? 3 : 1;
  for (int c = 0; c < count; ++c) {
    fine_[c].resize(size);
    resamplers_[c].run(picture.components[c], picture.region, fine_[c], pool);
  }
  return count;
}

void PictureReader::readLuma(const Picture& picture, Size size, Plane& luma, ThreadPool& pool) {
  const bool rgb = readLumaComponents(picture, size, pool) == 3;
  const float gain = 255 / picture.range[0];
  const auto weights = rgb ? colourMatrixOf(picture)[0]
                           : std::array<float, 4>{gain, 0, 0, -gain * picture.offset[0]};
  luma.resize(size);
  pool.runBands(size.height, [&](int first, int last) {
    combine(weights, {fine_.data(), &fine_[rgb ? 1 : 0], &fine_[rgb ? 2 : 0]}, first, last,
            luma.data());
  });
}

void PictureReader::read(const Picture& picture, Size grid, Plane& luma, ColourPlanes& colour,
                         ThreadPool& pool) {
  readLuma(picture, {2 * grid.width, 2 * grid.height}, luma, pool);
  for (int c = 0; c < 3; ++c) {
    coarse_[c].resize(grid);
    colour[c].resize(grid);
    if (c > 0 && picture.model == ColourModel::Yuv) {
      resamplers_[c].run(picture.components[c], picture.region, coarse_[c], pool);
    }
  }
  const ColourMatrix matrix = colourMatrixOf(picture);
  pool.runBands(grid.height, [&](int first, int last) {
    for (int c = 0; c < (picture.model == ColourModel::Rgb ? 3 : 1); ++c) {
      halveRows(fine_[c], first, last, coarse_[c]);
    }
    for (int c = 0; c < 3; ++c) {
      combine(matrix[c], {coarse_.data(), &coarse_[1], &coarse_[2]}, first, last, colour[c].data());
    }
  });
}

void PictureReader::readRgb(const Picture& picture, Size size, const std::array<float*, 3>& rgb,
                            ThreadPool& pool) {
  const bool grey = picture.model == ColourModel::Grey;
  for (int c = 0; c < (grey ? 1 : 3); ++c) {
    fine_[c].resize(size);
    resamplers_[c].run(picture.components[c], picture.region, fine_[c], pool);
  }
  const ColourMatrix matrix = rgbMatrixOf(picture);
  pool.runBands(size.height, [&](int first, int last) {
    for (int c = 0; c < 3; ++c) {
      combine(matrix[c], {fine_.data(), &fine_[grey ? 0 : 1], &fine_[grey ? 0 : 2]}, first, last,
              rgb[c]);
    }
  });
}

void PictureReader::readBrightness(const Picture& picture, Size size, Plane& brightness,
                                   ThreadPool& pool) {
  brightness.assign(size, 0);
  for (int c = 0, count = readLumaComponents(picture, size, pool); c < count; ++c) {
    const float offset = picture.offset[c];
    const float gain = 1 / picture.range[c];
    brightness.generate(size, [&](int i) {
      return greater(brightness[i], lesser((fine_[c][i] - offset) * gain, 1));
    });
  }
}

}  // namespace govos
