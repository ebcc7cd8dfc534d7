#pragma once

#include <bitset>
#include <optional>

#include "frame/selection.h"

namespace govos {

/// What a user has said, until the next frame takes it as its pick.
class PromptQueue {
 public:
  /// It replaces all that was chosen.
  void select(Selection selection);
  /// Throws Error for a correction of an object that has not been chosen.
  void add(Selection selection);
  /// The last pick has been forgotten before it was drawn, and is to be made again.
  void repeat() { pending_ = true; }

  /// Whether the next frame gets a pick.
  [[nodiscard]] bool pending() const { return pending_; }
  /// Whether the frames since the last pick are of a choice.
  [[nodiscard]] bool chosen() const { return chosen_; }

  /// Throws Error if a prompt lies outside the picture.
  std::optional<Pick> take(const Placement& placement);

 private:
  std::vector<Selection> selections_;  // Of the next pick, or else of the last.
  bool pending_ = false;
  bool adds_ = false;
  bool chosen_ = false;
  std::bitset<UINT8_MAX + 1> labels_;    // Of the chosen objects.
  std::bitset<UINT8_MAX + 1> excluded_;  // The slots of what they are not.
};

}  // namespace govos
