#include "tracks/affinity.h"

namespace govos {

TokenSample::TokenSample(const KeyFrameChains* keys, std::span<const Member> members, int former) {
  if (keys == nullptr) return;
  const auto counts = [former](const Member& member) {
    return former == 0 || member.former == former;
  };
  const std::ptrdiff_t area = std::ranges::count_if(members, counts);
  const std::ptrdiff_t stride = area / kMost + 1;
  std::ptrdiff_t passed = 0;
  for (const Member& member : members) {
    if (!counts(member) || passed++ % stride != stride / 2) continue;
    const Token token =
        keys->tokenAt(static_cast<int>(member.place.x), static_cast<int>(member.place.y));
    if (token.view == nullptr) continue;
    const float side = token.view->nodesPerToken();
    if (static_cast<float>(area) >= kLeastTokens * side * side) tokens_[count_++] = token;
  }
}

std::optional<float> TokenSample::sameAs(Token token) const {
  float sum = 0;
  int count = 0;
  for (const Token& own : std::span(tokens_).first(count_)) {
    if (own.view != token.view) continue;
    sum += own.view->sameObject(own.index, token.index);
    ++count;
  }
  return count > 0 ? std::optional(sum / static_cast<float>(count)) : std::nullopt;
}

std::optional<float> TokenSample::sameAs(const TokenSample& other) const {
  float sum = 0;
  int count = 0;
  for (const Token& token : std::span(other.tokens_).first(other.count_)) {
    const std::optional<float> same = sameAs(token);
    sum += same.value_or(0);
    count += same ? 1 : 0;
  }
  return count > 0 ? std::optional(sum / static_cast<float>(count)) : std::nullopt;
}

}  // namespace govos
