#include "evidence/sampler.h"

namespace govos {
namespace {

constexpr float kFaint = 0.1F;  // A node with a lower seed and label is background.

std::uint8_t byteOf(float share) {
  return static_cast<std::uint8_t>(255 * clampUnit(share) + 0.499F);
}

EpipolarModel::Sample flowAt(const Link& link, int x, int y) {
  const Size grid = link.open.size();
  const float scale = 1 / scaleOf(grid);
  return {static_cast<float>(2 * x - grid.width) * scale / kUsualGrid,
          static_cast<float>(2 * y - grid.height) * scale / kUsualGrid, link.flow[0](x, y) * scale,
          link.flow[1](x, y) * scale};
}

}  // namespace

void EvidenceSampler::fitBackground(const Input& input, FrameEvidence& evidence) {
  const Size grid = input.frame.grid();
  const Link& link = input.frame.pair->backward;
  const Motion& motion = input.motion.behind();
  const float scale = 1 / scaleOf(grid);
  const int step = std::max(radiusOn(grid, 7), 2);
  background_.clear();
  background_.reserve(FrameEvidence::sizeOn(grid).area());
  ways_.clear();
  ways_.reserve(background_.capacity());
  for (int y = step / 2; y < grid.height; y += step) {
    for (int x = step / 2; x < grid.width; x += step) {
      if (link.open(x, y) == 0 || motion.blank(x, y) > 0 ||
          greater(input.seed(x, y), input.expected(x, y)) > kFaint)
        continue;
      background_.push_back(flowAt(link, x, y));
      ways_.push_back(length(motion.residual, y * grid.width + x) * scale);
    }
  }
  const auto quantiles = [&] {
    return std::array{quantileOf(ways_, 0.5F), quantileOf(ways_, 0.9F)};
  };
  evidence.residual = quantiles();
  // A fixed camera has no parallax.
  input.background.fixed ? void(epipolar_ = {}) : epipolar_.fit(background_);
  for (std::size_t k = 0; k < ways_.size(); ++k)
    ways_[k] = std::abs(epipolar_.distance(background_[k]));
  evidence.offEpipolar = quantiles();
  evidence.cameraSpeed = motion.cameraSpeed * scale;
  evidence.deformation = motion.deformation * scale;
}

void EvidenceSampler::sampleMotion(const Input& input, int x, int y, NodeEvidence& node) const {
  const Link& link = input.frame.pair->backward;
  const Motion& motion = input.motion.behind();
  node.shares[NodeEvidence::Verified] = byteOf(input.movers.verified(x, y));
  node.shares[NodeEvidence::Explained] = byteOf(motion.confirmed(x, y));
  node.shares[NodeEvidence::Chained] = byteOf(link.open(x, y));
  node.shares[NodeEvidence::Blank] = byteOf(motion.blank(x, y));
  node.shares[NodeEvidence::Caption] = byteOf(input.movers.captions(x, y));
  node.offEpipolar = epipolar_.distance(flowAt(link, x, y));
  node.error = motion.error(x, y);
}

void EvidenceSampler::sample(const Input& input, FrameEvidence& evidence, FrameEvidence* opening) {
  const Size grid = input.frame.grid();
  const Pair* pair = input.frame.pair;
  const float scale = 1 / scaleOf(grid);
  evidence = {.samples = std::move(evidence.samples), .fixedCamera = input.background.fixed};
  if (pair != nullptr) fitBackground(input, evidence);
  const auto sampleAt = [&](int x, int y) {
    NodeEvidence node;
    node.shares[NodeEvidence::Moved] = byteOf(input.moved(x, y));
    node.shares[NodeEvidence::Known] = byteOf(input.background.known(x, y));
    node.shares[NodeEvidence::Differs] = byteOf(input.background.differs(x, y));
    if (input.prior != nullptr) node.shares[NodeEvidence::Prior] = byteOf((*input.prior)(x, y));
    for (int part = 0; part < 2 && pair != nullptr; ++part)
      node.residual[part] = input.motion.behind().residual[part](x, y) * scale;
    if (greater(input.seed(x, y), input.expected(x, y)) < kFaint) return node;

    node.shares[NodeEvidence::Outlined] = byteOf(input.outlined(x, y));
    node.contrast = byteOf(input.motion.contrast()(x, y) / 255);
    if (pair != nullptr) sampleMotion(input, x, y, node);
    const Looks looks = input.appearance != nullptr ? input.appearance->looksAt(x, y) : Looks();
    std::transform(looks.shares.begin(), looks.shares.end(), &node.shares[NodeEvidence::Looks],
                   byteOf);
    node.tokens = looks.tokens;
    return node;
  };
  constexpr int kStride = FrameEvidence::kStride;
  const Size size = FrameEvidence::sizeOn(grid);
  evidence.samples.resize(size);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x)
      evidence.samples(x, y) = sampleAt(kStride * x, kStride * y);
  }
  if (opening == nullptr || pair == nullptr) return;
  const PlaneOf<NodeEvidence> own = std::move(opening->samples);
  *opening = evidence;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const int later = pair->forward.target(kStride * x, kStride * y);
      opening->samples(x, y) = sampleAt(later % grid.width, later / grid.width);
      opening->samples(x, y).shares[NodeEvidence::Prior] = own(x, y).shares[NodeEvidence::Prior];
    }
  }
}

}  // namespace govos
