#pragma once

#include <nanobind/nanobind.h>

#include "base/extra_settings.h"
#include "engine/prompt_schedule.h"

namespace govos {

/// The govos element's properties, as keywords.
struct Keywords {
  /// Raises TypeError or ValueError, which names the keyword.
  explicit Keywords(const nanobind::dict& given);

  Settings settings;
  ExtraSettings::State extras;
  MaskStyle style;
  std::string lines;
  std::string select;
  std::vector<PromptSchedule::LabelPicture> masks;
};

}  // namespace govos
