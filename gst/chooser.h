#pragma once

#include "engine/prompt_schedule.h"
#include "findings.h"
#include "options.h"

namespace govos {

/// Hands a user's choice to the engine when its frame comes.
class Chooser {
 public:
  /// Before each frame. `time` is its stream time. Throws Error if the choice makes no sense.
  void offer(const ChoiceRequest& request, GstClockTime time, GstClockTime frameTime, Rect visible,
             Engine& engine);

  /// After each frame that was drawn.
  void noteResult(const Findings& findings, bool inverted);
  /// A new engine goes on with the objects where they were last seen, unless `request` has just
  /// ended the choice.
  void resume(const ChoiceRequest& request, Engine& engine) const;

  /// Whether a choice has not met its frame yet.
  [[nodiscard]] bool waiting() const { return schedule_.waiting(); }

 private:
  guint64 count_ = 0;
  PromptSchedule schedule_;
  BufferRef last_;
  bool labelled_ = false;  // Or else that is a mask...
  bool inverted_ = false;  // ...and maybe of the background.
};

}  // namespace govos
