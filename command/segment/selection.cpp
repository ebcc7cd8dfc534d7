#include "segment/selection.h"

#include <sstream>

#include "image/measures.h"
#include "media/mask_file.h"
#include "media/pictures.h"

namespace govos {
namespace {

bool isFile(const std::string& name) {
  std::error_code absent;
  return fs::exists(name, absent);
}

/// The elements' time starts where the span does.
std::string shifted(const std::string& seconds, const TimeSpan& span) {
  std::vector<Measure> time;
  try {
    time = parseMeasures(seconds);
  } catch (const Error&) {
    time.clear();
  }
  if (time.size() != 1 || time[0].share)
    throw Error("select: " + excerpt(seconds) + " after @ is not SECONDS.");
  const double later = time[0].value - static_cast<double>(span.start) / GST_SECOND;
  if (later < -1e-6) throw Error("select: Its time comes before the start.");
  std::ostringstream text;
  text << '@' << std::fixed << std::max(later, 0.0);
  return text.str();
}

}  // namespace

void applySelection(GstElement* govos, const std::string& text, const TimeSpan& span) {
  const std::size_t at = isFile(text) ? std::string::npos : text.rfind('@');
  std::string what = text.substr(0, at);
  const std::string when = at == std::string::npos ? "" : shifted(text.substr(at + 1), span);
  const bool file = isFile(what) || endingOf(what) == ".png";
  const std::string wish = file ? when : what + when;
  g_object_set(govos, "select", wish.c_str(), nullptr);
  if (file) g_object_set(govos, "select-mask", toSample(readLabelFile(what)).get(), nullptr);
}

}  // namespace govos
