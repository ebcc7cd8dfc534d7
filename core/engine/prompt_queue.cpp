#include "engine/prompt_queue.h"

#include <string>
#include <utility>

namespace govos {

void PromptQueue::select(Selection selection) {
  selections_.clear();
  labels_.reset();
  excluded_.reset();
  adds_ = false;
  pending_ = chosen_ || selection.kind != Selection::Movers;
  if (selection.kind != Selection::Movers) add(std::move(selection));
}

void PromptQueue::add(Selection selection) {
  if (selection.role != Prompt::Object && !labels_[selection.label]) {
    throw Error("select: There is no object " + std::to_string(selection.label) + " to correct.");
  }
  if (selection.role == Prompt::Not) {
    // It is followed like an object, so that it stays known, and takes a slot from the far end.
    for (selection.label = UINT8_MAX; (labels_ | excluded_)[selection.label];) --selection.label;
    if (selection.label == 0) throw Error("select: The prompts need more than 255 labels.");
    excluded_.set(selection.label);
  } else if (selection.kind == Selection::Mask && selection.role == Prompt::Object) {
    for (int i = 0; i < selection.labels.area(); ++i) {
      if (selection.labels[i] != 0)
        labels_.set(std::min<int>(selection.label + selection.labels[i] - 1, UINT8_MAX));
    }
  } else {
    labels_.set(selection.label);
  }
  if (!pending_) {
    selections_.clear();
    adds_ = chosen_;
  }
  pending_ = true;
  selections_.push_back(std::move(selection));
}

std::optional<Pick> PromptQueue::take(const Placement& placement) {
  if (!std::exchange(pending_, false)) return {};
  Pick pick;
  pick.adds = adds_;
  pick.place(selections_, placement);
  chosen_ = pick.kind != Selection::Movers;
  return pick;
}

}  // namespace govos
