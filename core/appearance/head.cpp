#include "appearance/head.h"

namespace govos {

void Head::run(const View& view, const ViewFeatures& features, const Hints& hints, ThreadPool& pool,
               Plane& object) {
  const std::array given{hints.motion, hints.mask, hints.box};
  const Size cells = features.planes[1].size();
  hints_.resize(given.size(), cells);
  for (int k = 0; k < std::ssize(given); ++k) {
    small_.assign(cells, 0);
    if (given[k] != nullptr) resamplers_[0].run(componentOf(*given[k]), view.nodes, small_, pool);
    std::copy_n(small_.data(), cells.area(), hints_.channel(k));
  }
  network_->run(std::array<const Tensor*, 4>{features.planes.data(), &features.planes[1],
                                             &view.picture, &hints_},
                std::array{&odds_});
  const auto [width, height] = odds_.size();
  object.resize(view.nodes.size());
  resamplers_[1].run(componentOf(odds_.channel(0), width), {0, 0, width, height}, object, pool);
  object.generate(object.size(), [&](int i) { return logistic(object[i]); });
}

}  // namespace govos
