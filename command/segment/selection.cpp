#include "segment/selection.h"

#include <sstream>

#include "engine/prompt_schedule.h"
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

/// A file's name may hold anything, so it is tried before a text is taken apart.
bool namesFile(std::string_view text) {
  const std::string whole(text);
  return isFile(whole) || isFile(std::string(splitAnyTime(whole).text));
}

/// What --select says, as the elements take it.
class Request {
 public:
  explicit Request(const TimeSpan& span) : span_(span) { g_value_init(&masks_, GST_TYPE_ARRAY); }
  ~Request() { g_value_unset(&masks_); }
  Request(const Request&) = delete;
  Request& operator=(const Request&) = delete;

  void add(std::string_view entry) {
    const std::string text(namesFile(entry) ? entry : PromptText(entry).rest);
    const Timed timed = isFile(text) ? Timed{text, {}} : splitAnyTime(text);
    std::string what(timed.text);
    if (what.find_first_not_of(" \t") == std::string::npos)
      throw Error("--select: " + quote(entry) + " names no point, box or picture.");
    if (isFile(what) || (!endingOf(what).empty() && g_ascii_isalpha(what.back()))) {
      const MaskFile mask = readMaskFile(what);
      if (!mask.note.empty()) warn(quote(what) + " was read as " + mask.note + ".");
      appendSample(&masks_, toSample(mask.labels).get());
      what = "mask";
    }
    const std::string_view role = entry.substr(0, entry.rfind(text));
    if (PromptText(role).role == Prompt::Object)
      earliest_ = std::min(earliest_, timed.seconds.value_or(0));
    if (!text_.empty()) text_ += ';';
    text_.append(role).append(what).append(timed.seconds ? shifted(*timed.seconds, span_) : "");
  }

  void applyTo(GstElement* govos) const {
    checkOverruled(govos, earliest_ * GST_SECOND > static_cast<double>(span_.start));
    g_object_set_property(G_OBJECT(govos), "select-masks", &masks_);
    g_object_set(govos, "select", text_.c_str(), nullptr);
  }

 private:
  TimeSpan span_;
  std::string text_;
  GValue masks_ = G_VALUE_INIT;
  double earliest_ = INFINITY;
};

}  // namespace

void applySelection(GstElement* govos, const std::vector<std::string>& texts,
                    const TimeSpan& span) {
  Request request(span);
  for (const std::string& text : texts) {
    const std::vector<std::string_view> entries = splitEntries(text);
    if (entries.empty() || namesFile(text) || namesFile(PromptText(text).rest)) {
      request.add(text);
    } else {
      for (const std::string_view entry : entries) request.add(entry);
    }
  }
  request.applyTo(govos);
}

}  // namespace govos
