#include "output/finish.h"

#include <algorithm>

namespace govos {

Object findObject(const MaskView& mask, std::uint8_t level) {
  const int width = mask.size.width;
  Object object;
  int left = width;
  int right = 0;
  for (int y = 0; y < mask.size.height; ++y) {
    const std::uint8_t* row = mask.data + y * mask.stride;
    std::uint8_t highest = 0;
    for (int x = 0; x < width; ++x) highest = std::max(highest, row[x]);
    if (highest <= level) continue;
    std::uint16_t count = 0;
    for (int x = 0; x < width; ++x) count += row[x] > level ? 1 : 0;
    if (object.area == 0) object.box.y = y;
    object.area += count;
    object.box.height = y + 1 - object.box.y;
    left = static_cast<int>(
        std::find_if(row, row + left, [level](int value) { return value > level; }) - row);
    int end = width;
    while (end > right && row[end - 1] <= level) --end;
    right = end;
  }
  if (object.area > 0) object.box = {left, object.box.y, right - left, object.box.height};
  return object;
}

/// A box blur along each line. Past the ends the box is cut off, so that an object that touches
/// the border stays solid there.
void Finisher::blurLines(std::uint8_t* data, int lines, std::ptrdiff_t lineStep, int length,
                         std::ptrdiff_t step, int radius) {
  sums_.resize(length + 1);
  for (int line = 0; line < lines; ++line) {
    std::uint8_t* pixels = data + line * lineStep;
    for (int i = 0; i < length; ++i) sums_[i + 1] = sums_[i] + pixels[i * step];
    if (sums_[length] == 0) continue;
    for (int i = 0; i < length; ++i) {
      const int first = std::max(i - radius, 0);
      const int last = std::min(i + radius + 1, length);
      const int sum = sums_[last] - sums_[first];
      const int count = last - first;
      if (sum == 0 || sum == 255 * count) continue;
      pixels[i * step] = static_cast<std::uint8_t>((sum + count / 2) / count);
    }
  }
}

void Finisher::apply(const MaskStyle& style, const MaskView& mask) {
  const auto [width, height] = mask.size;
  if (style.feather > 0) {
    // The blur reaches one radius from the object, and looks one further.
    const Rect box = findObject(mask, 0).box;
    const int margin = 2 * style.feather;
    const int left = std::max(box.x - margin, 0);
    const int top = std::max(box.y - margin, 0);
    const int across = std::min(box.x + box.width + margin, width) - left;
    const int down = std::min(box.y + box.height + margin, height) - top;
    std::uint8_t* corner = mask.data + top * mask.stride + left;
    blurLines(corner, down, mask.stride, across, 1, style.feather);
    blurLines(corner, across, 1, down, mask.stride, style.feather);
  }
  for (int y = 0; y < height && style.invert; ++y) {
    std::uint8_t* row = mask.data + y * mask.stride;
    for (int x = 0; x < width; ++x) row[x] = 255 - row[x];
  }
}

}  // namespace govos
