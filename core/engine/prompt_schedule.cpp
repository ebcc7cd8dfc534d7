#include "engine/prompt_schedule.h"

#include <utility>

namespace govos {
namespace {

std::vector<Measure> pointOrBox(std::string_view numbers, std::string_view entry) {
  std::vector<Measure> measures;
  try {
    measures = parseMeasures(numbers);
  } catch (const Error&) {
    measures.clear();
  }
  if (measures.size() != 2 && measures.size() != 4) {
    throw Error(
        "select: " + excerpt(entry) +
        " is not X,Y or X,Y,W,H, with or without also or not before it and @SECONDS after.");
  }
  return measures;
}

}  // namespace

PromptText::PromptText(std::string_view entry) : rest(trimmed(entry)) {
  const std::string_view word = rest.substr(0, rest.find_first_of(kBlanks));
  if (word != "also" && word != "not") return;
  role = word == "also" ? Prompt::Also : Prompt::Not;
  rest = trimmed(rest.substr(word.size()));
}

PromptSchedule::PromptSchedule(std::string_view text, std::vector<LabelPicture> masks) {
  const Timed bare = splitTime(text);
  const bool listed = !splitEntries(bare.text).empty();
  if (!listed && masks.empty()) entries_.push_back({.seconds = bare.seconds});
  const std::string list = listed          ? std::string(text)
                           : masks.empty() ? ""
                                           : "mask" + std::string(text);
  std::size_t used = 0;
  int labels = 0;
  Entry object;  // The latest, which corrections are of.
  for (const std::string_view whole : splitEntries(list)) {
    const PromptText words(whole);
    const Timed timed = splitTime(words.rest);
    Entry entry{words.role, object.label, {}, {}, timed.seconds};
    int count = 1;
    if (trimmed(timed.text) != "mask") {
      entry.numbers = pointOrBox(timed.text, whole);
    } else if (used < masks.size()) {
      entry.mask = std::move(masks[used++]);
      count = *std::max_element(entry.mask.data(), entry.mask.data() + entry.mask.area());
      if (count == 0) throw Error("select: The mask is empty.");
    } else {
      throw Error("select: It names more masks than select-masks has.");
    }
    if (entry.role == Prompt::Object) {
      object.label = entry.label = labels + 1;
      object.seconds = entry.seconds;
      if ((labels += count) > UINT8_MAX) throw Error("select: There are more than 255 objects.");
    } else if (labels == 0) {
      throw Error("select: " + excerpt(whole) + " has no object before it to correct.");
    } else if (!entry.seconds) {
      entry.seconds = object.seconds;
    } else if (entry.seconds < object.seconds) {
      throw Error("select: " + excerpt(whole) + " has an earlier time than its object.");
    }
    entries_.push_back(std::move(entry));
  }
}

void PromptSchedule::give(Entry& entry, Rect visible, Engine& engine) {
  const std::vector<Measure>& numbers = entry.numbers;
  Prompt prompt{entry.role, entry.label, numbers.size() == 2 ? Prompt::Point : Prompt::Box};
  if (!numbers.empty()) {
    // A point is in a pixel, and a box is between pixels.
    const auto whole = [&](std::size_t k, int start, int length) {
      const double pixels = k < numbers.size() ? numbers[k].within(start, length) : 0;
      const double near = std::clamp(pixels, -1e9, 1e9);
      return static_cast<int>(prompt.kind == Prompt::Point ? std::floor(near) : std::round(near));
    };
    prompt.box = {whole(0, visible.x, visible.width), whole(1, visible.y, visible.height),
                  whole(2, 0, visible.width), whole(3, 0, visible.height)};
  } else if (entry.mask.area() > 0) {
    prompt.kind = Prompt::Mask;
    prompt.mask = {entry.mask.data(), entry.mask.width(), entry.mask.size()};
  } else {
    return;
  }
  engine.addPrompt(prompt);
}

void PromptSchedule::offer(std::optional<double> seconds, Rect visible, Engine& engine) {
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    if (entry->seconds && !seconds) throw Error("select: @SECONDS needs frames with timestamps.");
    if (entry->seconds && seconds < entry->seconds) {
      ++entry;
      continue;
    }
    if (!std::exchange(begun_, true)) engine.selectMovers();
    give(*entry, visible, engine);
    entry = entries_.erase(entry);
  }
  engine.expectPrompts(waiting());
}

}  // namespace govos
