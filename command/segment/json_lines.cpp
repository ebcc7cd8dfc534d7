#include "segment/json_lines.h"

#include <iomanip>
#include <sstream>

namespace govos {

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

std::string jsonLine(long frame, const GstStructure* message) {
  GstClockTime time = 0;
  int area = 0;
  double confidence = 0;
  gst_structure_get(message, "running-time", G_TYPE_UINT64, &time, "area", G_TYPE_INT, &area,
                    "confidence", G_TYPE_DOUBLE, &confidence, nullptr);
  GstVideoRectangle box{};
  govos_structure_get_area(message, &box);

  std::ostringstream line;
  line << std::fixed << std::setprecision(3) << R"({"frame": )" << frame << R"(, "time": )"
       << jsonTime(time) << R"(, "box": )" << (area > 0 ? jsonBox(box) : "null") << R"(, "area": )"
       << area << R"(, "confidence": )" << confidence << R"(, "objects": [)";
  GovosInstance object{};
  for (guint k = 0; govos_structure_get_nth_instance(message, k, &object); ++k) {
    line << (k > 0 ? ", " : "") << R"({"id": )" << object.id << R"(, "label": )" << object.label
         << R"(, "box": )" << jsonBox(object.box) << R"(, "area": )" << object.area
         << R"(, "confidence": )" << object.confidence << R"(, "velocity": [)" << object.velocity_x
         << ", " << object.velocity_y << R"(], "class": ")"
         << govos_structure_get_nth_class(message, k) << R"("})";
  }
  line << "]}\n";
  return line.str();
}

}  // namespace govos
