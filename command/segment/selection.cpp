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
std::string shifted(double seconds, const TimeSpan& span) {
  const double later = seconds - static_cast<double>(span.start) / GST_SECOND;
  if (later < -1e-6) throw Error("select: Its time comes before the start.");
  std::ostringstream text;
  text << '@' << std::fixed << std::max(later, 0.0);
  return text.str();
}

}  // namespace

void applySelection(GstElement* govos, const std::string& text, const TimeSpan& span) {
  const Timed timed = isFile(text) ? Timed{text, {}} : splitTime(text);
  const std::string what(timed.text);
  const std::string when = timed.seconds ? shifted(*timed.seconds, span) : "";
  const bool file = isFile(what) || (!endingOf(what).empty() && g_ascii_isalpha(what.back()));
  const std::string request = file ? when : what + when;
  g_object_set(govos, "select", request.c_str(), nullptr);
  if (!file) return;
  const MaskFile mask = readMaskFile(what);
  if (!mask.note.empty()) warn(quote(what) + " was read as " + mask.note + ".");
  g_object_set(govos, "select-mask", toSample(mask.labels).get(), nullptr);
}

}  // namespace govos
