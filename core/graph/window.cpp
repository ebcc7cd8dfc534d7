#include "graph/window.h"

#include <cmath>

#include "base/stopwatch.h"

namespace govos {
namespace {

// A slot holds, in this order: the backward link of its frame and the forward link of the frame
// before (which arrive together), and the method's inputs. A second block has the method's other
// planes, the chains, the place of the chain being extended, and the method's numbers.
constexpr int kLinkParts = 3;
constexpr int kLinkPlanes = 2 * kLinkParts;
constexpr int kPlacePlanes = 2;

}  // namespace

Window::Window(Backend& backend, const Layout& layout, StageTimes& times)
    : backend_(backend),
      layout_(layout),
      times_(times),
      pitch_(padToVectors(layout.grid.area())),
      chainPlanes_(kLinkPlanes + layout.inputs + layout.workPlanes) {}

std::size_t Window::frameBytes() const {
  const int planes = chainPlanes_ + 2 * layout_.radius + kPlacePlanes;
  return sizeof(float) * (pitch_ * planes + kVectorPad) + sizeof(double) * layout_.workDoubles;
}

std::size_t Window::inputBytes() const {
  // A step on some rows may touch the padding after the last plane.
  return sizeof(float) * (pitch_ * (kLinkPlanes + layout_.inputs) + kVectorPad);
}

Backend::Memory Window::take(std::vector<Backend::Memory>& spare, std::size_t bytes) {
  if (spare.empty()) return backend_.allocate(bytes);
  Backend::Memory memory = std::move(spare.back());
  spare.pop_back();
  return memory;
}

float* Window::slotPlane(int frame, int index) const {
  const Slot& slot = slots_.at(frame - first_);
  const int inputs = kLinkPlanes + layout_.inputs;
  return index < inputs ? reinterpret_cast<float*>(slot.inputs.get()) + index * pitch_
                        : reinterpret_cast<float*>(slot.work.get()) + (index - inputs) * pitch_;
}

float* Window::plane(int frame, int index) const {
  return slotPlane(frame, kLinkPlanes + index);
}

double* Window::doubles(int frame) const {
  return reinterpret_cast<double*>(
      slotPlane(frame, chainPlanes_ + 2 * layout_.radius + kPlacePlanes));
}

int* Window::chain(int frame, Direction direction, int steps) const {
  const int index = chainPlanes_ + (direction == Ahead ? layout_.radius : 0) + steps - 1;
  return reinterpret_cast<int*>(slotPlane(frame, index));
}

const float* Window::link(int frame, Direction direction, int part) const {
  return direction == Behind ? slotPlane(frame, part) : slotPlane(frame + 1, kLinkParts + part);
}

void Window::add(const Pair* pair, std::span<const Plane* const> inputs, NodeSpan worked) {
  const Stopwatch stopwatch(times_.chains);
  if (pair == nullptr) {
    releaseBefore(newest() + 1 + layout_.radius);
    first_ = 0;
  }
  slots_.push_back({take(spareInputs_, inputBytes()), take(spareWork_, frameBytes() - inputBytes()),
                    worked.first < worked.last ? worked : NodeSpan{0, layout_.grid.area()}});

  uploads_.clear();
  if (pair != nullptr) {
    for (const Link* link : {&pair->backward, &pair->forward}) {
      const Plane& open = layout_.stopAtOcclusions ? link->open : link->known;
      uploads_.insert(uploads_.end(), {link->flow.data(), &link->flow[1], &open});
    }
  }
  uploads_.insert(uploads_.end(), inputs.begin(), inputs.end());
  backend_.upload(uploads_, slotPlane(newest(), pair != nullptr ? 0 : kLinkPlanes));

  chainSteps_.clear();
  for (int steps = 1; steps <= layout_.radius && holds(newest() - steps); ++steps) {
    chainSteps_.push_back(chainStep(newest(), Behind, steps));
    if (slots_[newest() - steps - first_].work)
      chainSteps_.push_back(chainStep(newest() - steps, Ahead, steps));
  }
  if (!chainSteps_.empty()) backend_.extendChains(chainSteps_);
}

ChainStep Window::chainStep(int frame, Direction direction, int steps) const {
  const int reached = frame + direction * (steps - 1);
  // A frame's backward chains are complete before its forward ones start, so they share these.
  const int place = chainPlanes_ + 2 * layout_.radius;
  return {.grid = layout_.grid,
          .from = steps == 1 ? nullptr : chain(frame, direction, steps - 1),
          .x = slotPlane(frame, place),
          .y = slotPlane(frame, place + 1),
          .flowX = link(reached, direction, 0),
          .flowY = link(reached, direction, 1),
          .open = link(reached, direction, 2),
          .to = chain(frame, direction, steps),
          .nodes = worked(frame)};
}

void Window::retireBefore(int frame) {
  for (int k = 0; k < frame - first_ && k < std::ssize(slots_); ++k) {
    if (slots_[k].work) spareWork_.push_back(std::move(slots_[k].work));
  }
}

void Window::releaseBefore(int frame) {
  const int count = std::clamp(frame - layout_.radius - first_, 0, static_cast<int>(slots_.size()));
  retireBefore(first_ + count);
  for (Slot& slot : std::span(slots_).first(count)) spareInputs_.push_back(std::move(slot.inputs));
  slots_.erase(slots_.begin(), slots_.begin() + count);
  first_ += count;
}

Propagation Window::propagation(int frame, int labels, bool symmetric) const {
  const auto [first, last] = worked(frame);
  Propagation step{last - first, symmetric, plane(frame, labels) + first, 0, {}, nullptr};
  for (int steps = 1; steps <= layout_.radius; ++steps) {
    const double distance = steps / layout_.sigma;
    for (const Direction direction : {Behind, Ahead}) {
      const int other = frame + direction * steps;
      if (!holds(other)) continue;
      step.neighbours[step.count++] = {
          .outbound = chain(frame, direction, steps) + first,
          .inbound = symmetric ? chain(other, direction == Ahead ? Behind : Ahead, steps) : nullptr,
          .labels = plane(other, labels),
          .weight = static_cast<float>(std::exp(-distance * distance / 2))};
    }
  }
  return step;
}

void Window::propagate(int first, int labels, bool symmetric, std::span<float* const> votes) {
  const Stopwatch stopwatch(times_.propagate);
  propagations_.clear();
  for (float* target : votes)
    propagations_.emplace_back(propagation(first++, labels, symmetric)).votes = target;
  backend_.propagate(propagations_);
}

}  // namespace govos
