#include "output/matte.h"

#include <cmath>
#include <cstring>

#include "image/picture_reader.h"

namespace govos {
namespace {

// The mask goes from 0 to 255 over this share of the way from the threshold to labels 0 and 1.
constexpr float kSoftness = 0.6F;
// Between two nodes that are both past this share of that way, no pixel is looked at.
constexpr float kCertain = 0.8F;

// The entries of a Line.
enum Part { Slope = 0, Constant = 3, Level };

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
    for (int node = -1; node < area.width; ++node) {
      const int a = std::max(node, 0);
      const int b = std::min(node + 1, area.width - 1);
      if (greater(level[a], level[b]) < low) continue;
      const int first = firstPixelAfter(node);
      const int last = firstPixelAfter(node + 1);
      if (lesser(level[a], level[b]) <= high) {
        paintEdge(y, a, b, first, last, row, line);
      } else {
        std::memset(row + first, 255, last - first);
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

  void paintEdge(int y, int a, int b, int first, int last, std::uint8_t* row,
                 Matte::Line& line) const {
    const auto left = coefficientsAt(a, line);
    const auto right = coefficientsAt(b, line);
    const int samples = picture_.model == ColourModel::Grey ? 1 : 3;
    const float origin = static_cast<float>(model_.area.x + a) + 0.5F;
    const float gainBelow = 127.5F / (kSoftness * threshold_);
    const float gainAbove = 127.5F / (kSoftness * (1 - threshold_));
    for (int x = first; x < last; ++x) {
      float byLeft = left[3];
      float byRight = right[3];
      for (int k = 0; k < samples; ++k) {
        const float sample = sampleAt(picture_.components[k], region_.x + x, region_.y + y);
        byLeft += left[k] * sample;
        byRight += right[k] * sample;
      }
      const float across = (static_cast<float>(x) + 0.5F) * nodesPerPixelX_ - origin;
      const float label = mix(byLeft, byRight, across);
      const float excess = label - threshold_;
      const float value = 128 + excess * (excess < 0 ? gainBelow : gainAbove);
      row[x] = static_cast<std::uint8_t>(lesser(greater(value, 0), 255));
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
                 float threshold, const Tuning& tuning, const MaskView& mask, ThreadPool& pool) {
  model_.fit(labels, colour, tuning, pool);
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
