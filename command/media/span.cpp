#include "media/span.h"

#include <iomanip>
#include <sstream>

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

std::string clockText(std::int64_t time) {
  const std::int64_t tenths = (time + 50'000'000) / 100'000'000;
  std::ostringstream text;
  text << std::setfill('0') << tenths / 36'000 << ':' << std::setw(2) << tenths / 600 % 60 << ':'
       << std::setw(2) << tenths / 10 % 60 << '.' << tenths % 10;
  return text.str();
}

}  // namespace govos
