#include "output/matte.h"

#include <cmath>
#include <cstring>
#include <utility>

#include "image/picture_reader.h"

namespace govos {
namespace {

// The mask goes from 0 to 255 over this share of the way from the threshold to labels 0 and 1.
constexpr float kSoftness = 0.6F;
// Between two nodes that are both past this share of that way, no pixel is looked at.
constexpr float kCertain = 0.8F;

// The entries of a Line.
enum Part { Slope = 0, Constant = 3, Level };

enum Stretch { Outside, Edge, Inside };

float ratio(int a, int b) {
  return static_cast<float>(a) / static_cast<float>(b);
}

class Painter {
 public:
  Painter(const EdgeModel& model, Size grid, const Picture& picture, float threshold)
      : model_(model),
        picture_(picture),
        region_(picture_.region),
        matrix_(colourMatrixOf(picture_)),
        threshold_(threshold),
        nodesPerPixelX_(ratio(grid.width, region_.width)),
        nodesPerPixelY_(ratio(grid.height, region_.height)) {}

  /// `row` is the mask's row `y`, and holds zeros.
  void paintRow(int y, std::uint8_t* row, Matte::Line& line) const {
    const Rect& area = model_.area;
    const float place =
        (static_cast<float>(y) + 0.5F) * nodesPerPixelY_ - static_cast<float>(area.y);
    if (place < 0 || place > static_cast<float>(area.height)) return;
    interpolateLine(place - 0.5F, line);

    const float* level = line[Level].data();
    const float low = threshold_ * (1 - kCertain);
    const float high = mix(threshold_, 1, kCertain);
    // Each stretch lies between a node and the next. There is one more at each end.
    const auto kindOf = [&](int node) {
      const float a = level[std::max(node, 0)];
      const float b = level[std::min(node + 1, area.width - 1)];
      return greater(a, b) < low ? Outside : lesser(a, b) > high ? Inside : Edge;
    };
    for (int first = -1, last = -1; first < area.width; first = ++last) {
      const Stretch kind = kindOf(first);
      while (last + 1 < area.width && kindOf(last + 1) == kind) ++last;
      if (kind == Inside)
        std::fill(row + firstPixelAfter(first), row + firstPixelAfter(last + 1), 255);
      if (kind != Edge) continue;
      switch (picture_.components[0].type) {
        case SampleType::U8:
          paintEdge<std::uint8_t>(y, first, last, row, line);
          break;
        case SampleType::U16:
          paintEdge<std::uint16_t>(y, first, last, row, line);
          break;
        case SampleType::F32:
          paintEdge<float>(y, first, last, row, line);
      }
    }
  }

 private:
  /// The first pixel whose centre is at or past the centre of a node of the model's area.
  [[nodiscard]] int firstPixelAfter(int node) const {
    const float place = (static_cast<float>(model_.area.x + node) + 0.5F) / nodesPerPixelX_ - 0.5F;
    const int whole = static_cast<int>(place);
    return std::clamp(whole + (place > static_cast<float>(whole) ? 1 : 0), 0, region_.width);
  }

  void interpolateLine(float place, Matte::Line& line) const {
    const auto [width, height] = model_.area.size();
    const int upper = std::clamp(static_cast<int>(place), 0, height - 1);
    const int lower = std::min(upper + 1, height - 1);
    const float down = clampUnit(place - static_cast<float>(upper));
    const std::array planes{model_.slope.data(), &model_.slope[1], &model_.slope[2],
                            &model_.constant, &model_.level};
    for (std::size_t k = 0; k < planes.size(); ++k) {
      const float* a = planes[k]->row(upper);
      const float* b = planes[k]->row(lower);
      float* out = line[k].data();
      for (int x = 0; x < width; ++x) out[x] = mix(a[x], b[x], down);
    }
  }

  /// A node's coefficients for the picture's own samples, and for a constant 1.
  [[nodiscard]] std::array<float, 4> coefficientsAt(int node, const Matte::Line& line) const {
    std::array<float, 4> result{0, 0, 0, line[Constant][node]};
    for (int c = 0; c < 3; ++c) {
      const float slope = line[Slope + c][node];
      for (int k = 0; k < 4; ++k) result[k] += slope * matrix_[c][k];
      result[3] -= slope * kColourMiddle;
    }
    return result;
  }

  /// Paints the stretches from `first` to `last`, inclusive.
  template <typename Sample>
  void paintEdge(int y, int first, int last, std::uint8_t* row, const Matte::Line& line) const {
    std::array<const std::uint8_t*, 3> samples{};
    std::array<Component, 3> parts = picture_.components;
    if (picture_.model == ColourModel::Grey) parts.fill(parts[0]);
    for (int k = 0; k < 3; ++k)
      samples[k] = parts[k].data + ((region_.y + y) >> parts[k].shiftY) * parts[k].rowStride;
    const float gainBelow = 127.5F / (kSoftness * threshold_);
    const float gainAbove = 127.5F / (kSoftness * (1 - threshold_));

    auto right = coefficientsAt(std::max(first, 0), line);
    int x = firstPixelAfter(first);
    for (int node = first; node <= last; ++node) {
      const auto left =
          std::exchange(right, coefficientsAt(std::min(node + 1, model_.area.width - 1), line));
      const float origin = static_cast<float>(model_.area.x + node) + 0.5F - nodesPerPixelX_ / 2;
      for (const int end = firstPixelAfter(node + 1); x < end; ++x) {
        const float across = static_cast<float>(x) * nodesPerPixelX_ - origin;
        float excess = mix(left[3], right[3], across) - threshold_;
        for (int k = 0; k < 3; ++k) {
          Sample sample;
          std::memcpy(&sample,
                      samples[k] + ((region_.x + x) >> parts[k].shiftX) * parts[k].sampleStride,
                      sizeof sample);
          excess += mix(left[k], right[k], across) * static_cast<float>(sample);
        }
        const float value = 128 + greater(excess, 0) * gainAbove + lesser(excess, 0) * gainBelow;
        row[x] = static_cast<std::uint8_t>(lesser(greater(value, 0), 255));
      }
    }
  }

  const EdgeModel& model_;
  const Picture& picture_;
  Rect region_;
  ColourMatrix matrix_;
  float threshold_;
  float nodesPerPixelX_;
  float nodesPerPixelY_;
};

}  // namespace

void Matte::draw(const Plane& labels, const ColourPlanes& colour, const Picture& picture,
                 float threshold, const MaskView& mask, ThreadPool& pool) {
  model_.fit(labels, colour, parameters_, pool);
  const Painter painter(model_, labels.size(), picture, std::clamp(threshold, 0.02F, 0.98F));
  const int count = static_cast<int>(lines_.size());
  pool.run(count, [&](int band) {
    for (std::vector<float>& part : lines_[band]) part.resize(labels.width());
    for (int y = mask.size.height * band / count; y < mask.size.height * (band + 1) / count; ++y) {
      std::uint8_t* row = mask.data + y * mask.stride;
      std::memset(row, 0, mask.size.width);
      if (!model_.area.empty()) painter.paintRow(y, row, lines_[band]);
    }
  });
}

}  // namespace govos
