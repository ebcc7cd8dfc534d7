#include "appearance/feature_blend.h"

namespace govos {
namespace {

/// Adds `weight` times the features at a place, which is given in shares of their grid.
void addSample(const FeatureGrid& grid, float across, float down, float weight, float* sum) {
  const auto [width, height] = grid.size;
  const auto within = [](float share, int length) {
    const auto cells = static_cast<float>(length);
    return std::clamp(share * cells - 0.5F, 0.0F, cells - 1.001F);
  };
  const float x = within(across, width);
  const float y = within(down, height);
  const float right = x - std::floor(x);
  const float lower = y - std::floor(y);
  const int corner = static_cast<int>(y) * width + static_cast<int>(x);
  const float* a = grid.at(corner);
  const float* b = grid.at(corner + 1);
  const float* c = grid.at(corner + width);
  const float* d = grid.at(corner + width + 1);
#pragma omp simd
  for (int k = 0; k < grid.channels; ++k)
    sum[k] += weight * mix(mix(a[k], b[k], right), mix(c[k], d[k], right), lower);
}

/// Where a place's chain was in a source, in shares of that. What has come into the picture since
/// is taken to be like its edge.
std::array<float, 2> placeIn(const ReadyView& source, float x, float y) {
  const VectorPlanes& offset = source.key->offset;
  const auto share = [&](float place, int part, int start, int length, int limit) {
    const float then = place + offset[part](static_cast<int>(x), static_cast<int>(y));
    return (std::clamp(then, 0.0F, static_cast<float>(limit)) - static_cast<float>(start)) /
           static_cast<float>(length);
  };
  const Rect seen = source.view->nodes();
  return {share(x, 0, seen.x, seen.width, offset[0].width()),
          share(y, 1, seen.y, seen.height, offset[0].height())};
}

void blendLevel(std::span<const ReadyView> sources, const View& view, int level, Tensor& planes,
                Plane& nodesPerToken) {
  constexpr float kFloor = 1e-9F;  // Of a weight, so that a sum of them is never 0.
  const Size cells = planes.size();
  const Rect nodes = view.nodes;
  std::vector<float> sum(planes.channels());
  std::vector<float> weights;
  for (const ReadyView& source : sources)
    weights.push_back(source.weightAt(view.nodesPerToken()) + kFloor);
  nodesPerToken.assign(cells, kUnseen);
  const auto centre = [](int start, int length, int cell, int count) {
    return static_cast<float>(start + (cell + 0.5) * length / count);
  };
  for (int cell = 0; cell < cells.area(); ++cell) {
    const float x = centre(nodes.x, nodes.width, cell % cells.width, cells.width);
    const float y = centre(nodes.y, nodes.height, cell / cells.width, cells.height);
    std::fill(sum.begin(), sum.end(), 0.0F);
    float total = 0;
    // The views that have not shown a cell serve only if none has.
    for (const bool any : {false, true}) {
      if (total > 0) break;
      for (std::size_t k = 0; k < sources.size(); ++k) {
        const KeyView& seen = *sources[k].view;
        const auto [across, down] = placeIn(sources[k], x, y);
        if (!any && (across != clampUnit(across) || down != clampUnit(down))) continue;
        addSample(seen.result().features[level], across, down, weights[k], sum.data());
        total += weights[k];
        if (!any) nodesPerToken[cell] = lesser(nodesPerToken[cell], seen.nodesPerToken());
      }
    }
    for (std::size_t k = 0; k < sum.size(); ++k)
      planes.values[k * cells.area() + cell] = sum[k] / total;
  }
}

}  // namespace

void blendFeatures(std::span<const ReadyView> sources, const View& view, ViewFeatures& features) {
  const Size pixels = view.picture.size();
  for (int level = 0; level < 2; ++level) {
    const int stride = kCell >> level;
    features.planes[level].resize(sources[0].view->result().features[level].channels,
                                  {pixels.width / stride, pixels.height / stride});
    blendLevel(sources, view, level, features.planes[level], features.nodesPerToken);
  }
}

}  // namespace govos
