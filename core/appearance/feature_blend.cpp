#include "appearance/feature_blend.h"

namespace govos {
namespace {

/// A key frame that has not shown a cell still serves, if no other has.
constexpr float kOutsideWeight = 1e-3F;

struct Source {
  const ChainedKeyFrame* key;
  float weight;
};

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

void blendLevel(std::span<const Source> sources, Rect nodes, int level, Tensor& planes,
                Plane& nodesPerToken) {
  const Size cells = planes.size();
  std::vector<float> sum(planes.channels());
  nodesPerToken.resize(cells);
  const auto centre = [](int start, int length, int cell, int count) {
    return static_cast<float>(start + (cell + 0.5) * length / count);
  };
  for (int cell = 0; cell < cells.area(); ++cell) {
    const float x = centre(nodes.x, nodes.width, cell % cells.width, cells.width);
    const float y = centre(nodes.y, nodes.height, cell / cells.width, cells.height);
    std::fill(sum.begin(), sum.end(), 0.0F);
    float total = 0;
    nodesPerToken[cell] = kUnseen;
    for (const Source& source : sources) {
      const ChainedKeyFrame* key = source.key;
      const Rect seen = key->frame->nodes();
      const Size grid = key->offset[0].size();
      // What has come into the picture since is taken to be like its edge.
      const auto share = [&](float place, int part, int start, int length, int limit) {
        const float then = place + key->offset[part](static_cast<int>(x), static_cast<int>(y));
        return (std::clamp(then, 0.0F, static_cast<float>(limit)) - static_cast<float>(start)) /
               static_cast<float>(length);
      };
      const float across = share(x, 0, seen.x, seen.width, grid.width);
      const float down = share(y, 1, seen.y, seen.height, grid.height);
      const bool inside = across == clampUnit(across) && down == clampUnit(down);
      const float say = inside ? source.weight : kOutsideWeight * source.weight;
      addSample(key->frame->result().features[level], across, down, say, sum.data());
      total += say;
      if (inside) nodesPerToken[cell] = lesser(nodesPerToken[cell], key->frame->nodesPerToken());
    }
    for (std::size_t k = 0; k < sum.size(); ++k)
      planes.values[k * cells.area() + cell] = sum[k] / total;
  }
}

}  // namespace

bool blendFeatures(const std::deque<ChainedKeyFrame>& keys, const View& view,
                   const BlendParameters& parameters, ViewFeatures& features) {
  std::vector<Source> sources;
  Seconds newest = 0;
  // NOLINTNEXTLINE(modernize-loop-convert): clang 14 cannot compile GCC 12's views.
  for (auto key = keys.rbegin(); key != keys.rend(); ++key) {
    if (!key->ready) continue;
    if (sources.empty()) newest = key->age;
    const float detail = lesser(view.nodesPerToken() / key->frame->nodesPerToken(), 1);
    sources.push_back({&*key, flushed(keptOver(key->age - newest, parameters.memory)) *
                                  std::pow(detail, parameters.detailPower)});
  }
  if (sources.empty()) return false;
  const Size pixels = view.picture.size();
  for (int level = 0; level < 2; ++level) {
    const int stride = kCell >> level;
    features.planes[level].resize(sources[0].key->frame->result().features[level].channels,
                                  {pixels.width / stride, pixels.height / stride});
    blendLevel(sources, view.nodes, level, features.planes[level], features.nodesPerToken);
  }
  return true;
}

}  // namespace govos
