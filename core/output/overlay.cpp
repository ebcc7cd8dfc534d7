#include "output/overlay.h"

#include <cmath>
#include <numbers>
#include <string>
#include <tuple>

#include "output/glyphs.h"

namespace govos {
namespace {

// The speed that is drawn fully saturated, as a share of the field's short side.
constexpr float kFullSpeed = 0.03F;
// The blur works on a picture so small that its radius there is this.
constexpr int kSmallRadius = 2;

int componentsOf(const Picture& canvas) {
  return canvas.model == ColourModel::Grey ? 1 : 3;
}

int lineWidth(const Picture& canvas) {
  return std::max(std::min(canvas.region.width, canvas.region.height) / 240, 1) + 1;
}

Rgb toSamples(const Picture& canvas, Rgb colour) {
  if (canvas.model != ColourModel::Rgb) {
    const auto [red, green, blue] = colour;
    const float luma = canvas.kr * red + (1 - canvas.kr - canvas.kb) * green + canvas.kb * blue;
    colour = {luma, (blue - luma) / (2 - 2 * canvas.kb), (red - luma) / (2 - 2 * canvas.kr)};
  }
  for (int c = 0; c < 3; ++c)
    colour[c] = greater(canvas.offset[c] + canvas.range[c] * colour[c], 0);
  return colour;
}

Rgb wheelColour(float x, float y) {
  const float saturation = lesser(std::hypot(x, y), 1);
  const float hue = 6 + 3 * std::atan2(y, x) / std::numbers::pi_v<float>;
  const auto channel = [&](float phase) {
    const float place = std::fmod(hue + phase, 6.0F);
    return 1 - saturation * clampUnit(lesser(place, 4 - place));
  };
  return {channel(5), channel(3), channel(1)};
}

template <typename Sample>
void blendRow(std::uint8_t* bytes, int byteStep, int count, const float* layer, const float* cover,
              int coverShift, int coverLast, float most) {
  for (int x = 0; x < count; ++x) {
    const float share = cover[std::min(x << coverShift, coverLast)];
    if (share <= 0) continue;
    auto* sample = reinterpret_cast<Sample*>(bytes + x * byteStep);
    *sample = static_cast<Sample>(lesser(mix(*sample, layer[x], share) + 0.5F, most));
  }
}

}  // namespace

void Overlay::readCover(const Picture& canvas, const Picture& mask, float offset, float gain) {
  cover_.resize(canvas.region.size());
  maskResampler_.run(mask.components[0], mask.region, cover_, pool_);
  cover_.generate(cover_.size(), [&](int i) { return offset + gain * cover_[i] / 255; });
}

void Overlay::fillLayer(const Picture& canvas, Rgb colour) {
  const Rgb samples = toSamples(canvas, colour);
  for (int c = 0; c < 3; ++c) layer_[c].assign({1, 1}, samples[c]);
}

void Overlay::convertLayer(const Picture& canvas) {
  pool_.runBands(layer_[0].area(), [&](int first, int last) {
    for (int i = first; i < last; ++i) {
      const Rgb samples = toSamples(canvas, {layer_[0][i], layer_[1][i], layer_[2][i]});
      for (int c = 0; c < 3; ++c) layer_[c][i] = samples[c];
    }
  });
}

void Overlay::blend(const Picture& canvas) {
  const Rect& region = canvas.region;
  for (int c = 0; c < componentsOf(canvas); ++c) {
    const Component& target = canvas.components[c];
    const int left = region.x >> target.shiftX;
    const int top = region.y >> target.shiftY;
    const Size size{((region.x + region.width - 1) >> target.shiftX) - left + 1,
                    ((region.y + region.height - 1) >> target.shiftY) - top + 1};
    const Plane& layer = layer_[c];
    const bool flat = layer.area() == 1;
    if (flat) {
      enlarged_.assign({size.width, 1}, layer[0]);
    } else {
      enlarged_.resize(size);
      enlargers_[c].run(componentOf(layer), {0, 0, layer.width(), layer.height()}, enlarged_,
                        pool_);
    }
    const bool wide = target.type == SampleType::U16;
    const float most =
        lesser(wide ? 65535 : 255, std::exp2(std::ceil(std::log2(canvas.range[c]))) - 1);
    pool_.runBands(size.height, [&](int first, int last) {
      for (int y = first; y < last; ++y) {
        auto* row = const_cast<std::uint8_t*>(target.data) + (top + y) * target.rowStride +
                    left * target.sampleStride;
        (wide ? blendRow<std::uint16_t>
              : blendRow<std::uint8_t>)(row, target.sampleStride, size.width,
                                        enlarged_.row(flat ? 0 : y),
                                        cover_.row(std::min(y << target.shiftY, region.height - 1)),
                                        target.shiftX, region.width - 1, most);
      }
    });
  }
}

void Overlay::tint(const Picture& canvas, const Picture& mask, Rgb colour, float opacity) {
  readCover(canvas, mask, 0, opacity);
  fillLayer(canvas, colour);
  blend(canvas);
}

void Overlay::outline(const Picture& canvas, const Picture& mask, Rgb colour) {
  readCover(canvas, mask, 0, 1);
  cover_.generate(cover_.size(), [&](int i) { return cover_[i] >= 0.5F ? 1.0F : 0.0F; });
  filters_.blur(cover_, lineWidth(canvas) - 1, cover_);
  cover_.generate(cover_.size(),
                  [&](int i) { return ramp(cover_[i] * (1 - cover_[i]), 0.02F, 0.15F); });
  fillLayer(canvas, colour);
  blend(canvas);
}

void Overlay::mark(const Picture& canvas, const MaskView& labels, int label, Rect box,
                   std::uint64_t number, std::string_view caption, float opacity) {
  constexpr float kGoldenAngle = 2.4F;
  const Rect whole = canvas.region;
  const auto within = [&](Rect rect) {
    Picture part = canvas;
    const int left = std::clamp(rect.x & ~3, whole.x, whole.x + whole.width);
    const int top = std::clamp(rect.y & ~3, whole.y, whole.y + whole.height);
    part.region = {left, top, std::min(rect.x + rect.width, whole.x + whole.width) - left,
                   std::min(rect.y + rect.height, whole.y + whole.height) - top};
    return part;
  };
  const auto paint = [&](const Picture& part, Rgb colour, const auto& coverAt) {
    if (part.region.empty()) return;
    cover_.resize(part.region.size());
    for (int y = 0; y < cover_.height(); ++y) {
      for (int x = 0; x < cover_.width(); ++x)
        cover_(x, y) = coverAt(part.region.x + x, part.region.y + y);
    }
    fillLayer(part, colour);
    blend(part);
  };
  const float angle = kGoldenAngle * static_cast<float>(label);
  paint(within(box), wheelColour(std::cos(angle), std::sin(angle)), [&](int x, int y) {
    const int row = (y - whole.y) * labels.size.height / whole.height;
    return labels.data[row * labels.stride + (x - whole.x) * labels.size.width / whole.width] ==
                   label
               ? opacity
               : 0;
  });

  const int dot = lineWidth(canvas);
  const auto write = [&](std::string_view text, int middle) {
    const Size size{(4 * static_cast<int>(text.size()) + 1) * dot, 7 * dot};
    const auto inside = [](int centre, int length, int start, int room) {
      return std::max(std::min(centre - length / 2, start + room - length), start);
    };
    const Rect sign{inside(box.x + box.width / 2, size.width, whole.x, whole.width),
                    inside(middle, size.height, whole.y, whole.height), size.width, size.height};
    paint(within(sign), {0, 0, 0},
          [&](int x, int y) { return x >= sign.x && y >= sign.y ? 1.0F : 0.0F; });
    paint(within(sign), {1, 1, 1}, [&](int x, int y) {
      const int column = (x - sign.x) / dot - 1;
      const int row = (y - sign.y) / dot - 1;
      if (column < 0 || column % 4 == 3 || row < 0 || row > 4) return 0.0F;
      return glyphHasDot(text[column / 4], column % 4, row) ? 1.0F : 0.0F;
    });
  };
  write(caption, box.y - 4 * dot);
  write(std::to_string(number), box.y + box.height / 2);
}

void Overlay::frame(const Picture& canvas, Rect box, Rgb colour) {
  const Rect& region = canvas.region;
  cover_.assign(region.size(), 0);
  const auto fill = [&](int inset, float value) {
    const int left = std::max(box.x + inset - region.x, 0);
    const int right = std::min(box.x + box.width - inset - region.x, region.width);
    const int bottom = std::min(box.y + box.height - inset - region.y, region.height);
    for (int y = std::max(box.y + inset - region.y, 0); y < bottom && left < right; ++y) {
      std::fill(cover_.row(y) + left, cover_.row(y) + right, value);
    }
  };
  fill(0, 1);
  fill(lineWidth(canvas), 0);
  fillLayer(canvas, colour);
  blend(canvas);
}

void Overlay::showFlow(const Picture& canvas, const FlowField& flow) {
  const float scale =
      1 / (kFullSpeed * static_cast<float>(std::min(flow.size.width, flow.size.height)));
  for (Plane& plane : layer_) plane.resize(flow.size);
  for (int i = 0; i < flow.size.area(); ++i) {
    const float x = flow.vectors[2 * i];
    const float y = flow.vectors[2 * i + 1];
    const bool known = std::abs(x) <= 1e9F && std::abs(y) <= 1e9F;
    const Rgb colour = known ? wheelColour(x * scale, y * scale) : Rgb{};
    for (int c = 0; c < 3; ++c) layer_[c][i] = colour[c];
  }
  convertLayer(canvas);
  cover_.assign(canvas.region.size(), 1);
  blend(canvas);
}

void Overlay::blurBackground(const Picture& canvas, const Picture& mask, int radius) {
  readCover(canvas, mask, 1, -1);
  const int shrink = std::max(radius / (2 * kSmallRadius), 1);
  const Size small{std::max(canvas.region.width / shrink, 1),
                   std::max(canvas.region.height / shrink, 1)};
  const auto smooth = [&](Plane& plane) {
    for (int pass = 0; pass < 2; ++pass)
      filters_.blur(plane, std::min(radius, kSmallRadius), plane);
  };
  // The object is all but left out of the blur, or it would smear into a halo around itself.
  weight_.resize(small);
  shrinkers_[0].run(componentOf(cover_), {0, 0, cover_.width(), cover_.height()}, weight_, pool_);
  weight_.generate(small, [&](int i) { return 0.01F + weight_[i] * weight_[i]; });
  support_ = weight_;
  smooth(support_);
  for (int c = 0; c < componentsOf(canvas); ++c) {
    Plane& layer = layer_[c];
    layer.resize(small);
    shrinkers_[c].run(canvas.components[c], canvas.region, layer, pool_);
    layer.generate(small, [&](int i) { return layer[i] * weight_[i]; });
    smooth(layer);
    layer.generate(small, [&](int i) { return greater(layer[i] / support_[i], 0); });
  }
  blend(canvas);
}

void Overlay::fillBackground(const Picture& canvas, const Picture& mask, Rgb colour) {
  readCover(canvas, mask, 1, -1);
  fillLayer(canvas, colour);
  blend(canvas);
}

void Overlay::replaceBackground(const Picture& canvas, const Picture& mask, Picture background) {
  const auto shapeOf = [](const Picture& picture) {
    return picture.pixelAspect * static_cast<float>(picture.region.width) /
           static_cast<float>(picture.region.height);
  };
  const float excess = shapeOf(background) / shapeOf(canvas);
  Rect& region = background.region;
  int& length = excess > 1 ? region.width : region.height;
  const int kept =
      std::max(static_cast<int>(static_cast<float>(length) * lesser(excess, 1 / excess)), 1);
  (excess > 1 ? region.x : region.y) += (length - kept) / 2;
  length = kept;

  const Size size = canvas.region.size();
  for (int c = 0; c < 3; ++c) {
    layer_[c].resize(size);
    shrinkers_[c].run(background.components[std::min(c, componentsOf(background) - 1)], region,
                      layer_[c], pool_);
  }
  const ColourMatrix matrix = colourMatrixOf(background);
  pool_.runBands(size.area(), [&](int first, int last) {
    for (int i = first; i < last; ++i) {
      const auto [luma, blue, red] = std::apply(
          [&](const auto&... row) {
            return Rgb{(row[0] * layer_[0][i] + row[1] * layer_[1][i] + row[2] * layer_[2][i] +
                        row[3])...};
          },
          matrix);
      layer_[0][i] = clampUnit((luma + 1.402F * (red - 128)) / 255);
      layer_[1][i] = clampUnit((luma - 0.344136F * (blue - 128) - 0.714136F * (red - 128)) / 255);
      layer_[2][i] = clampUnit((luma + 1.772F * (blue - 128)) / 255);
    }
  });
  convertLayer(canvas);
  readCover(canvas, mask, 1, -1);
  blend(canvas);
}

}  // namespace govos
