#include "segment/results.h"

extern "C" {
#include <libavutil/parseutils.h>
}

#include <array>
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

/// 0xRRGGBB, from #RRGGBB or from one of CSS's names. A file of that name comes first.
std::optional<guint> colourFrom(const std::string& text) {
  std::error_code absent;
  const bool named =
      g_regex_match_simple("^(?!random$)[a-z]+$", text.c_str(), G_REGEX_CASELESS, {}) &&
      !fs::exists(text, absent);
  std::array<std::uint8_t, 4> rgba{};
  if ((!named && !g_regex_match_simple("^#[0-9a-fA-F]{6}$", text.c_str(), {}, {})) ||
      av_parse_color(rgba.data(), text.c_str(), -1, nullptr) < 0)
    return {};
  return rgba[0] << 16 | rgba[1] << 8 | rgba[2];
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
  if (ending.empty() && fs::is_other(output))
    throw Error(quote(output) + " is a device or a pipe. Say what to write to it, with --format.");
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
  if (const std::optional<guint> colour = colourFrom(background)) {
    g_object_set(overlay, "color", *colour, nullptr);
  } else if (!background.empty() && background != "blur") {
    if (std::error_code absent; !fs::exists(background, absent)) {
      throw Error("--background: " + quote(background) +
                  " is not blur, a colour's name, #RRGGBB or a picture that exists.");
    }
    g_object_set(overlay, "background", toSample(withoutAlpha(readPicture(background))).get(),
                 nullptr);
  }
  options.applyTo(overlay);
  return overlay;
}

}  // namespace govos
