#include "appearance/looks.h"

namespace govos {

Looks looksAt(const std::deque<ChainedKeyFrame>& keys, int x, int y) {
  Looks looks;
  float total = 0;
  for (const ChainedKeyFrame& key : keys) {
    const int token = key.ready ? key.tokenAt(x, y) : -1;
    if (token < 0) continue;
    const float tokens = 1 / (key.frame->nodesPerToken() * key.frame->nodesPerToken());
    // Closer views count more, and so does each against the older ones, which come first.
    const float* shares = key.frame->result().looks.at(token);
    total = total / 2 + tokens;
    for (int k = 0; k < kLooks; ++k)
      looks.shares[k] = mix(looks.shares[k], shares[k], tokens / total);
    looks.tokens = greater(looks.tokens, tokens);
  }
  return looks;
}

}  // namespace govos
