// What an Overlay draws on a part of the picture: objects' colours, lines and text.
#include <string>

#include "output/glyphs.h"
#include "output/overlay.h"

namespace govos {

template <typename Cover>
void Overlay::paint(const Picture& canvas, Rect area, Rgb colour, const Cover& coverAt) {
  const Rect whole = canvas.region;
  // It starts on a sample of every component.
  const int left = std::clamp(area.x & ~3, whole.x, whole.x + whole.width);
  const int top = std::clamp(area.y & ~3, whole.y, whole.y + whole.height);
  Picture part = canvas;
  part.region = {left, top, std::min(area.x + area.width, whole.x + whole.width) - left,
                 std::min(area.y + area.height, whole.y + whole.height) - top};
  if (part.region.empty()) return;
  cover_.resize(part.region.size());
  for (int y = 0; y < cover_.height(); ++y) {
    for (int x = 0; x < cover_.width(); ++x) cover_(x, y) = coverAt(left + x, top + y);
  }
  fillLayer(part, colour);
  blend(part);
}

void Overlay::write(const Picture& canvas, std::string_view text, int middleX, int middleY) {
  const Rect whole = canvas.region;
  const int dot = lineWidth(canvas);
  const Size size{(4 * static_cast<int>(text.size()) + 1) * dot, 7 * dot};
  const auto inside = [](int centre, int length, int start, int room) {
    return std::max(std::min(centre - length / 2, start + room - length), start);
  };
  const Rect sign{inside(middleX, size.width, whole.x, whole.width),
                  inside(middleY, size.height, whole.y, whole.height), size.width, size.height};
  paint(canvas, sign, {0, 0, 0},
        [&](int x, int y) { return x >= sign.x && y >= sign.y ? 1.0F : 0.0F; });
  paint(canvas, sign, {1, 1, 1}, [&](int x, int y) {
    const int column = (x - sign.x) / dot - 1;
    const int row = (y - sign.y) / dot - 1;
    if (column < 0 || column % 4 == 3 || row < 0 || row > 4) return 0.0F;
    return glyphHasDot(text[column / 4], column % 4, row) ? 1.0F : 0.0F;
  });
}

void Overlay::mark(const Picture& canvas, const MaskView& labels, int label, Rect box,
                   std::uint64_t number, std::string_view caption, float opacity) {
  constexpr float kGoldenAngle = 2.4F;
  const Rect whole = canvas.region;
  const float angle = kGoldenAngle * static_cast<float>(label);
  paint(canvas, box, wheelColour(std::cos(angle), std::sin(angle)), [&](int x, int y) {
    const int row = (y - whole.y) * labels.size.height / whole.height;
    const int column = (x - whole.x) * labels.size.width / whole.width;
    return labels.data[row * labels.stride + column] == label ? opacity : 0;
  });
  write(canvas, caption, box.x + box.width / 2, box.y - 4 * lineWidth(canvas));
  write(canvas, std::to_string(number), box.x + box.width / 2, box.y + box.height / 2);
}

void Overlay::rule(const Picture& canvas, std::array<double, 4> ends, std::string_view caption,
                   Rgb colour) {
  const auto pixel = [](double place) {
    return static_cast<int>(std::clamp<double>(place, -kMaxSide, 2 * kMaxSide));
  };
  const int width = lineWidth(canvas);
  const double runX = ends[2] - ends[0];
  const double runY = ends[3] - ends[1];
  const int left = pixel(std::min(ends[0], ends[2])) - width;
  const int top = pixel(std::min(ends[1], ends[3])) - width;
  const Rect area{left, top, pixel(std::max(ends[0], ends[2])) + width + 1 - left,
                  pixel(std::max(ends[1], ends[3])) + width + 1 - top};
  paint(canvas, area, colour, [&](int column, int row) {
    const double x = column + 0.5 - ends[0];
    const double y = row + 0.5 - ends[1];
    const double along = std::clamp((x * runX + y * runY) / (runX * runX + runY * runY), 0.0, 1.0);
    const double offX = x - along * runX;
    const double offY = y - along * runY;
    return clampUnit(static_cast<float>((width + 1) / 2.0 - std::sqrt(offX * offX + offY * offY)));
  });
  write(canvas, caption, pixel(ends[0] + runX / 2), pixel(ends[1] + runY / 2) - 5 * width);
}

}  // namespace govos
