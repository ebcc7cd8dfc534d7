#include "json.h"

#include <iomanip>
#include <sstream>

#include "refs.h"

namespace govos {

std::string jsonText(const std::string& text) {
  const Text valid(g_utf8_make_valid(text.c_str(), -1));
  std::string json = "\"";
  for (const char* at = valid.get(); *at != '\0'; at = g_utf8_next_char(at)) {
    if (const gunichar character = g_utf8_get_char(at); g_unichar_iscntrl(character) != 0) {
      json += Text(g_strdup_printf("\\u%04x", character)).get();
      continue;
    }
    if (*at == '"' || *at == '\\') json += '\\';
    json.append(at, g_utf8_next_char(at) - at);
  }
  return json + '"';
}

std::string jsonTime(GstClockTime time) {
  if (!GST_CLOCK_TIME_IS_VALID(time)) return "null";
  std::ostringstream text;
  text << std::fixed << std::setprecision(6) << static_cast<double>(time) / GST_SECOND;
  return text.str();
}

std::string jsonBox(const GstVideoRectangle& box) {
  std::ostringstream text;
  text << '[' << box.x << ", " << box.y << ", " << box.w << ", " << box.h << ']';
  return text.str();
}

}  // namespace govos
