#include "media/span.h"

extern "C" {
#include <libavutil/parseutils.h>
}

namespace govos {

std::optional<std::int64_t> parseTime(const std::string& text) {
  std::int64_t microseconds = 0;
  if (av_parse_time(&microseconds, text.c_str(), 1) < 0 || microseconds < 0 ||
      microseconds > TimeSpan::kEndless / 2000)
    return {};
  return 1000 * microseconds;
}

}  // namespace govos
