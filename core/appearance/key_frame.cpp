#include "appearance/key_frame.h"

#include <cmath>
#include <utility>

#include "stopwatch.h"

namespace govos {
namespace {

constexpr std::array kChannels{24, 40, 112, 192};
constexpr int kFinestStride = 4;
constexpr int kHintStride = 8;
constexpr int kCoarsestStride = 32;

Size shrunk(Size size, int stride) {
  return {size.width / stride, size.height / stride};
}

/// The part of a picture that lies under some nodes of its grid.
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

/// About the view's shape, in whole cells of the coarsest features.
Size inputSize(Size view, int pixels) {
  const auto wholeCells = [](double count) {
    return std::max(static_cast<int>(std::lround(count)), 2);
  };
  const double cells = 1.0 * pixels / (kCoarsestStride * kCoarsestStride);
  const auto [shorter, longer] = std::minmax(view.width, view.height);
  const int across = wholeCells(std::sqrt(cells * shorter / longer));
  const int along = wholeCells(cells / across);
  const bool wide = view.width >= view.height;
  return {kCoarsestStride * (wide ? along : across), kCoarsestStride * (wide ? across : along)};
}

}  // namespace

KeyFrame::KeyFrame(Networks networks, ThreadPool& pool)
    : networks_(std::move(networks)), pool_(pool) {}

void KeyFrame::start(const Picture& picture, Size grid, Rect view, int pixels, int salientPixels) {
  // Enlarging by more than the head has been trained on shows it nothing new.
  constexpr int kMostEnlarged = 3 * 3;
  view_ = view;
  const Picture part = partOf(picture, grid, view);
  const Size size =
      inputSize(view.size(), std::min(pixels, kMostEnlarged * part.region.size().area()));
  picture_.resize(3, size);
  reader_.readRgb(part, size, {picture_.channel(0), picture_.channel(1), picture_.channel(2)},
                  pool_);
  for (int k = 0; k < kTaps; ++k) {
    headInputs_[k].resize(kChannels[k], shrunk(size, kFinestStride << k));
  }
  salientWanted_ = salientPixels > 0;
  if (salientWanted_) {
    const Size fixed = networks_.saliency->size();
    const Size free = inputSize(view.size(), salientPixels);
    Tensor& rgb = salient_.picture;
    rgb.resize(3, {fixed.width > 0 ? fixed.width : free.width,
                   fixed.height > 0 ? fixed.height : free.height});
    reader_.readRgb(part, rgb.size, {rgb.channel(0), rgb.channel(1), rgb.channel(2)}, pool_);
  }
  pool_.startErrand([this] {
    const Stopwatch stopwatch(trunkSeconds_);
    for (float& level : picture_.values) level = (level - 127) / 128;
    networks_.models->trunk->run({&picture_, 1}, std::span(headInputs_).first(kTaps));
    if (!salientWanted_) return;
    const Stopwatch part(salientSeconds_ = 0);
    networks_.saliency->run(salient_);
  });
}

void KeyFrame::setHint(const Plane& hint) {
  small_.resize(shrunk(picture_.size, kHintStride));
  resamplers_[0].run(componentOf(hint), view_, small_, pool_);
  headInputs_[kTaps].resize(1, small_.size());
  std::copy_n(small_.data(), small_.area(), headInputs_[kTaps].channel(0));
}

void KeyFrame::finish() {
  pool_.finishErrand();
  seconds_ += std::exchange(trunkSeconds_, 0);
  const Stopwatch stopwatch(seconds_);
  odds_.resize(MapCount, shrunk(picture_.size, kFinestStride));
  networks_.models->head->run(headInputs_, {&odds_, 1});
}

void KeyFrame::abandon() noexcept {
  pool_.abandonErrand();
}

void KeyFrame::read(Map map, Plane& odds) {
  odds.resize(view_.size());
  resamplers_[1].run(componentOf(odds_.channel(map), odds_.size.width),
                     {0, 0, odds_.size.width, odds_.size.height}, odds, pool_);
}

void KeyFrame::readSalient(Plane& chance) {
  const Plane& found = salient_.chance;
  chance.resize(view_.size());
  resamplers_[1].run(componentOf(found), {0, 0, found.width(), found.height()}, chance, pool_);
}

void KeyFrame::teach(Keepsake& keepsake, const Plane& object) {
  small_.resize(headInputs_[kKeptTap].size);
  resamplers_[0].run(componentOf(object), view_, small_, pool_);
  keepsake.learn(headInputs_[kKeptTap], small_);
}

void KeyFrame::ask(Keepsake& keepsake, Plane& alike) {
  keepsake.compare(headInputs_[kKeptTap], small_);
  alike.resize(view_.size());
  resamplers_[1].run(componentOf(small_), {0, 0, small_.width(), small_.height()}, alike, pool_);
}

}  // namespace govos
