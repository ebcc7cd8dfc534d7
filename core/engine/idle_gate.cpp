#include "engine/idle_gate.h"

#include <algorithm>
#include <span>
#include <utility>

#include "image/picture_reader.h"

namespace govos {
namespace {

bool isNil(const FlowField& field) {
  // A faulty field is left to the stage that says what is wrong with it.
  const auto [width, height] = field.size;
  if (field.vectors == nullptr || std::min(width, height) < 1 || std::max(width, height) > kMaxSide)
    return false;
  return std::ranges::all_of(std::span(field.vectors, 2 * std::size_t{1} * field.size.area()),
                             [](float part) { return part == 0; });
}

}  // namespace

IdleGate::Verdict IdleGate::judge(const Frame& frame, Seconds waited) {
  constexpr Seconds kLongestWait = 1;
  if (!vacant_ || !isNil(frame.backward)) return std::exchange(idle_, false) ? Wake : Admit;
  idle_ = waited < kLongestWait;
  return idle_ ? Pass : Rest;
}

}  // namespace govos
