#include "appearance/view.h"

namespace govos {
namespace {

/// From 0..255 to what the networks take. They know little of haze, so a view with only a few
/// levels is stretched towards the range of a photograph.
void normalise(std::vector<float>& levels) {
  constexpr float kLeastRange = 110;
  constexpr float kMostGain = 4;
  float low = 255;
  float high = 0;
  // A speck need not count.
  constexpr std::size_t kSampleStep = 7;
  for (std::size_t i = 0; i < levels.size(); i += kSampleStep) {
    low = lesser(low, levels[i]);
    high = greater(high, levels[i]);
  }
  const float gain = std::clamp(kLeastRange / (high - low + 1), 1.0F, kMostGain);
  // This level stays as it is. With it, those levels stay within 0..255.
  const float pivot = 255 * low / (256 - (high - low));
  const float offset = pivot * (1 - gain);
  for (float& level : levels) level = (level * gain + offset) / 64 - 2;
}

}  // namespace

Picture partOf(Picture picture, Size grid, Rect view) {
  const auto narrow = [](int& start, int& length, int first, int count, int nodes) {
    const auto pixelAt = [&](int node) { return (2 * node * length + nodes) / (2 * nodes); };
    const int from = std::min(pixelAt(first), length - 1);
    length = std::max(pixelAt(first + count) - from, 1);
    start += from;
  };
  narrow(picture.region.x, picture.region.width, view.x, view.width, grid.width);
  narrow(picture.region.y, picture.region.height, view.y, view.height, grid.height);
  return picture;
}

Size sizeInSquares(Size shape, int count, int side) {
  const auto whole = [](double squares) {
    return std::max(static_cast<int>(std::lround(squares)), 3);
  };
  const auto [shorter, longer] = std::minmax(shape.width, shape.height);
  const int across = whole(std::sqrt(1.0 * count * shorter / longer));
  const int along = whole(1.0 * count / across);
  const bool wide = shape.width >= shape.height;
  return {side * (wide ? along : across), side * (wide ? across : along)};
}

Tensor ViewReader::readFlow(const Pair* pair, const View& view, ThreadPool& pool) {
  const Size cells{view.picture.size().width / kCell, view.picture.size().height / kCell};
  Tensor result;
  result.resize(2, cells);
  if (pair == nullptr) return result;
  Plane means(cells);
  for (int part = 0; part < 2; ++part) {
    const Plane& field = pair->backward.flow[part];
    resampler_.run(componentOf(field), view.nodes, means, pool);
    for (int i = 0; i < cells.area(); ++i)
      result.channel(part)[i] = means[i] / scaleOf(field.size());
  }
  return result;
}

void ViewReader::readRgb(const Picture& picture, Size size, ThreadPool& pool, Tensor& rgb) {
  rgb.resize(3, size);
  reader_.readRgb(picture, size, {rgb.channel(0), rgb.channel(1), rgb.channel(2)}, pool);
}

void ViewReader::read(const Picture& picture, Size grid, Rect nodes, int tokens, ThreadPool& pool,
                      View& view) {
  // The head was trained on pictures that were enlarged three times at most.
  constexpr int kLeastPixels = kCell * kCell / (3 * 3);
  const Picture part = partOf(picture, grid, nodes);
  tokens = std::min(tokens, part.region.size().area() / kLeastPixels);
  view.nodes = nodes;
  readRgb(part, sizeInSquares(nodes.size(), tokens, kCell), pool, view.picture);
  normalise(view.picture.values);
}

}  // namespace govos
