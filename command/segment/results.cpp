#include "segment/results.h"

#include <iomanip>
#include <map>
#include <sstream>

#include "govos/meta.h"

namespace govos {
namespace {

const std::map<std::string, ResultKind>& kinds() {
  static const std::map<std::string, ResultKind> kKinds{
      {"mkv", {ResultKind::Video, Container::Matroska}},
      {"mov", {ResultKind::Video, Container::QuickTime}},
      {"mp4", {ResultKind::Video, Container::Mp4}},
      {"webm", {ResultKind::Video, Container::WebM}},
      {"gif", {ResultKind::Video, Container::Gif}},
      {"jsonl", {ResultKind::Lines}}};
  return kKinds;
}

std::ostream& operator<<(std::ostream& out, const GstVideoRectangle& box) {
  return out << '[' << box.x << ", " << box.y << ", " << box.w << ", " << box.h << ']';
}

}  // namespace

std::vector<std::string> formatNames() {
  std::vector<std::string> names;
  for (const auto& [name, kind] : kinds()) names.push_back(name);
  return names;
}

ResultKind resultKindOf(const fs::path& output, const std::string& format) {
  if (!format.empty()) return kinds().at(format);
  if (output == "-") throw Error("Say what to write to the standard output, with --format.");
  const std::string ending = endingOf(output);
  if (ending.empty()) return {ResultKind::Pictures};
  if (const auto found = kinds().find(ending.substr(1)); found != kinds().end())
    return found->second;
  if (fs::is_directory(output)) return {ResultKind::Pictures};
  throw Error("Cannot tell what to write to " + quote(output) +
              ". End it in .mkv, .mov, .mp4, .webm, .gif, .jsonl, or / for a folder.");
}

GstElement* appendOverlay(Pipeline& pipeline, GstElement* video, const std::string& background,
                          const ElementOptions& options) {
  const char* mode = background.empty() ? "tint" : background == "blur" ? "blur" : "color";
  GstElement* overlay = pipeline.append(video, "govosoverlay", {{"mode", mode}});
  if (g_regex_match_simple("^#[0-9a-fA-F]{6}$", background.c_str(), {}, {})) {
    setProperty(overlay, "color", "0x" + background.substr(1));
  } else if (!background.empty() && background != "blur") {
    g_object_set(overlay, "background", toSample(withoutAlpha(readPicture(background))).get(),
                 nullptr);
  }
  options.applyTo(overlay);
  return overlay;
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
  line << std::fixed << std::setprecision(6) << R"({"frame": )" << frame << R"(, "time": )";
  if (GST_CLOCK_TIME_IS_VALID(time)) {
    line << static_cast<double>(time) / GST_SECOND;
  } else {
    line << "null";
  }
  line << R"(, "box": )";
  if (area > 0) {
    line << box;
  } else {
    line << "null";
  }
  line << R"(, "area": )" << area << R"(, "confidence": )" << std::setprecision(3) << confidence;
  line << R"(, "objects": [)";
  const GValue* objects = gst_structure_get_value(message, "objects");
  for (guint k = 0; objects != nullptr && k < gst_value_array_get_size(objects); ++k) {
    GovosInstance object{};
    govos_structure_get_instance(gst_value_get_structure(gst_value_array_get_value(objects, k)),
                                 &object);
    line << (k > 0 ? ", " : "") << R"({"id": )" << object.id << R"(, "label": )" << object.label
         << R"(, "box": )" << object.box << R"(, "area": )" << object.area << R"(, "confidence": )"
         << object.confidence << R"(, "velocity": [)" << object.velocity_x << ", "
         << object.velocity_y << "]}";
  }
  line << "]}\n";
  return line.str();
}

}  // namespace govos
