#include "output/overlay.h"

#include <cmath>
#include <numbers>
#include <tuple>

namespace govos {
namespace {

// The speed that is drawn fully saturated, as a share of the field's short side.
constexpr float kFullSpeed = 0.03F;
// The blur works on a picture so small that its radius there is this.
constexpr int kSmallRadius = 2;

int componentsOf(const Picture& canvas) {
  return canvas.model == ColourModel::Grey ? 1 : 3;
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

int Overlay::lineWidth(const Picture& canvas) {
  return std::max(std::min(canvas.region.width, canvas.region.height) / 240, 1) + 1;
}

Rgb Overlay::wheelColour(float x, float y) {
  const float saturation = lesser(std::hypot(x, y), 1);
  const float hue = 6 + 3 * std::atan2(y, x) / std::numbers::pi_v<float>;
  const auto channel = [&](float phase) {
    const float place = std::fmod(hue + phase, 6.0F);
    return 1 - saturation * clampUnit(lesser(place, 4 - place));
  };
  return {channel(5), channel(3), channel(1)};
}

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

void Overlay::obscure(const Picture& canvas, const Picture& mask, bool smooth) {
  constexpr int kBlocks = 16;  // Along the short side, so that a face that fills it is lost too.
  const Size size = canvas.region.size();
  const int side = std::max(std::min(size.width, size.height) / kBlocks, 4);
  const Size blocks{std::max(size.width / side, 1), std::max(size.height / side, 1)};
  readCover(canvas, mask, 0, 1);
  for (int c = 0; c < componentsOf(canvas); ++c) {
    weight_.resize(blocks);
    shrinkers_[c].run(canvas.components[c], canvas.region, weight_, pool_);
    if (smooth) {
      filters_.blur(weight_, 1, layer_[c]);
      continue;
    }
    layer_[c].resize(size);
    for (int y = 0; y < size.height; ++y) {
      const float* means = weight_.row(y * blocks.height / size.height);
      float* row = layer_[c].row(y);
      for (int k = 0; k < blocks.width; ++k) {
        std::fill(row + k * size.width / blocks.width, row + (k + 1) * size.width / blocks.width,
                  means[k]);
      }
    }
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
