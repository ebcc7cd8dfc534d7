#include "media/metadata.h"

extern "C" {
#include <libavutil/timecode.h>
}

#include <array>

namespace govos {
namespace {

/// Empty if it does not fit the frame rate.
std::string timeCodeAt(const char* first, AVRational rate, std::int64_t start) {
  AVTimecode code{};
  if (rate.num <= 0 || rate.den <= 0 ||
      av_timecode_init_from_string(&code, rate, first, nullptr) < 0)
    return "";
  const std::int64_t frames = av_rescale_q_rnd(std::max<std::int64_t>(start - TimeSpan::kSlack, 0),
                                               kNanoseconds, av_inv_q(rate), AV_ROUND_UP);
  std::array<char, AV_TIMECODE_STR_SIZE> text{};
  return av_timecode_make_string(&code, text.data(), static_cast<int>(frames));
}

}  // namespace

void copyMetadata(const Demuxer& demuxer, const TimeSpan& span, Muxer& muxer) {
  // Not all tags: a result that is shared should not say where it was filmed.
  constexpr std::array<std::pair<const char*, const char*>, 7> kKept{{{"title", "title"},
                                                                      {"creation_time", "date"},
                                                                      {"date", "year"},
                                                                      {"artist", "author"},
                                                                      {"copyright", "copyright"},
                                                                      {"comment", "comment"},
                                                                      {"timecode", "time code"}}};
  std::string lost;
  for (const auto& [key, name] : kKept) {
    const char* found = demuxer.tag(key);
    if (found == nullptr) continue;
    const std::string value = std::string_view(key) == "timecode"
                                  ? timeCodeAt(found, demuxer.frameRate(), span.start)
                                  : found;
    if (!value.empty() && muxer.container() != Container::Gif) {
      muxer.setTag(key, value);
    } else if (*found != '\0') {
      lost.append(lost.empty() ? "" : ", ").append(name);
    }
  }
  if (!lost.empty()) warn("The result cannot hold these of the input's tags: " + lost + ".");
}

}  // namespace govos
