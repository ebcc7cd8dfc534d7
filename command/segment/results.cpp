#include "segment/results.h"

#include <map>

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

}  // namespace govos
