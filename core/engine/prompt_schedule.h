#pragma once

#include <optional>

#include "govos/engine.h"
#include "image/measures.h"
#include "image/plane.h"

namespace govos {

/// One entry of a list of prompts, in its three parts: "not 140,60@2".
struct PromptText {
  explicit PromptText(std::string_view entry);

  Prompt::Role role = Prompt::Object;
  std::string_view rest;  ///< What follows the role's word.
};

/// The text of `select`. It gives each prompt to an engine when its frame comes.
class PromptSchedule {
 public:
  using LabelPicture = PlaneOf<std::uint8_t>;

  /// With nothing to give.
  PromptSchedule() = default;
  /// Each entry "mask" takes the next of `masks`. So does a text that is only a time, or empty; if
  /// there is none, that ends a choice. Throws Error.
  PromptSchedule(std::string_view text, std::vector<LabelPicture> masks);

  /// Before each frame. `seconds` is the time of its middle, if it has one. Throws Error.
  void offer(std::optional<double> seconds, Rect visible, Engine& engine);
  /// Whether a prompt has not met its frame yet.
  [[nodiscard]] bool waiting() const { return !entries_.empty(); }

 private:
  struct Entry {
    Prompt::Role role = Prompt::Object;
    int label = 1;
    std::vector<Measure> numbers;
    LabelPicture mask;
    std::optional<double> seconds;
  };

  static void give(Entry& entry, Rect visible, Engine& engine);

  std::vector<Entry> entries_;
  bool begun_ = false;
};

}  // namespace govos
