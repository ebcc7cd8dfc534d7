#include "segment/json_lines.h"

#include <iomanip>
#include <sstream>

#include "json.h"

namespace govos {

void JsonLines::write(const Found& found) {
  const Object& whole = found.whole();
  std::ostringstream line;
  line << std::fixed << std::setprecision(3) << R"({"frame": )" << frame_++ << R"(, "time": )"
       << jsonTime(found.time()) << R"(, "box": )"
       << (whole.area > 0 ? jsonBox(toRectangle(whole.box)) : "null") << R"(, "area": )"
       << whole.area << R"(, "confidence": )" << whole.confidence << R"(, "objects": [)";
  const char* comma = "";
  for (const FoundObject& object : found.objects()) {
    line << std::exchange(comma, ", ") << R"({"id": )" << object.id << R"(, "label": )"
         << object.label << R"(, "box": )" << jsonBox(toRectangle(object.box)) << R"(, "area": )"
         << object.area << R"(, "confidence": )" << object.confidence << R"(, "velocity": [)"
         << object.velocityX << ", " << object.velocityY << R"(], "class": ")"
         << nameOf(object.objectClass) << R"("})";
  }
  if (gst_structure_has_field(found.fields(), "crossed")) line << R"(], "crossed": [)";
  comma = "";
  for (const GstStructure* crossing : structuresIn(found.fields(), "crossed")) {
    guint64 id = 0;
    gst_structure_get_uint64(crossing, "id", &id);
    line << std::exchange(comma, ", ") << R"({"line": )"
         << jsonText(gst_structure_get_string(crossing, "line")) << R"(, "id": )" << id
         << R"(, "direction": ")" << gst_structure_get_string(crossing, "direction") << R"("})";
  }
  line << "]}\n";
  channel_.write(line.str());
}

}  // namespace govos
