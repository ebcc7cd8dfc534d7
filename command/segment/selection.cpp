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

/// Also takes the times that --start does.
Timed splitAnyTime(const std::string& text) {
  const std::size_t at = text.rfind('@');
  const auto time = at != std::string::npos ? parseTime(text.substr(at + 1)) : std::nullopt;
  if (!time) return splitTime(text);
  return {std::string_view(text).substr(0, at), static_cast<double>(*time) / GST_SECOND};
}

/// A chosen object is followed wherever it goes, and whatever it is.
void checkOverruled(GstElement* govos, bool later) {
  const auto isSet = [govos](const char* property) {
    gchar* value = nullptr;
    g_object_get(govos, property, &value, nullptr);
    const Text text(value);
    return text && *text != '\0';
  };
  if (isSet("ignore") && !later)
    throw Error(
        "--ignore and --select exclude each other: a chosen object is followed everywhere.");
  for (const char* property : {"ignore", "classes"}) {
    if (isSet(property))
      warn(std::string("--") + property + " does not hold for what --select chooses.");
  }
}

}  // namespace

void applySelection(GstElement* govos, const std::string& text, const TimeSpan& span) {
  const Timed timed = isFile(text) ? Timed{text, {}} : splitAnyTime(text);
  const std::string what(timed.text);
  if (what.find_first_not_of(" \t") == std::string::npos)
    throw Error("--select: " + quote(text) + " names no point, box or picture.");
  checkOverruled(govos, timed.seconds.value_or(0) * GST_SECOND > static_cast<double>(span.start));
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
