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
      {"jsonl", {ResultKind::Lines}},
      {"txt", {ResultKind::Mot}},
      {"json", {ResultKind::Coco}},
      {"jpg", {ResultKind::JpegSheet}},
      {"jpeg", {ResultKind::JpegSheet}},
      {"png", {ResultKind::PngSheet}}};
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

ResultKind resultKindOf(const fs::path& output) {
  if (output == "-") throw Error("Say what to write to the standard output, with --format.");
  const std::string ending = endingOf(output);
  if (ending.empty() && fs::is_other(output))
    throw Error(quote(output) + " is a device or a pipe. Say what to write to it, with --format.");
  if (ending.empty()) return {ResultKind::Pictures};
  const auto found = kinds().find(ending.substr(1));
  // A folder takes masks whatever its name, unless that is of a video or of lines.
  const bool named = found != kinds().end();
  if (named && (found->second.form <= ResultKind::Lines || !fs::is_directory(output)))
    return found->second;
  if (fs::is_directory(output)) return {ResultKind::Pictures};
  throw Error("Cannot tell what to write to " + quote(output) +
              ". End it in .mkv, .mov, .mp4, .webm, .gif, .jsonl, .txt, .json, .jpg, .png, or / "
              "for a folder.");
}

void setBackground(GstElement* overlay, const std::string& background) {
  setProperty(overlay, "mode", background == "blur" ? "blur" : "color");
  if (const std::optional<guint> colour = colourFrom(background)) {
    g_object_set(overlay, "color", *colour, nullptr);
  } else if (background != "blur") {
    if (std::error_code absent; !fs::exists(background, absent)) {
      throw Error("--background: " + quote(background) +
                  " is not blur, a colour's name, #RRGGBB or a picture that exists.");
    }
    g_object_set(overlay, "background", toSample(withoutAlpha(readPicture(background))).get(),
                 nullptr);
  }
}

}  // namespace

std::vector<std::string> formatNames() {
  std::vector<std::string> names;
  for (const auto& [name, kind] : kinds()) names.push_back(name);
  return names;
}

std::vector<Result> resultsOf(const std::vector<std::string>& outputs, const std::string& format) {
  std::vector<Result> results;
  bool used = false;
  for (const fs::path output : outputs) {
    const bool told =
        !format.empty() && (outputs.size() == 1 || output == "-" || fs::is_other(output));
    results.push_back({output, told ? kinds().at(format) : resultKindOf(output)});
    used = used || told;
  }
  if (!format.empty() && !used)
    throw Error("--format is for a single result, or for one that is -, a pipe or a device.");
  return results;
}

GstElement* appendOverlay(Pipeline& pipeline, GstElement* video, const SegmentOptions& options) {
  GstElement* overlay = pipeline.append(video, "govosoverlay");
  if (options.hide == "pixelate") {
    setProperty(overlay, "mode", "pixelate");
  } else if (!options.hide.empty()) {
    setProperty(overlay, "mode", "conceal");
    setProperty(overlay, "conceal-by", options.hide);
    setProperty(overlay, "color", "0");
  } else if (!options.background.empty()) {
    setBackground(overlay, options.background);
  }
  options.elements.applyTo(overlay);
  return overlay;
}

bool showsFlow(const ElementOptions& options) {
  Pipeline unused;
  GstElement* overlay = unused.add("govosoverlay");
  options.applyTo(overlay);
  GValue mode = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(overlay), "mode", &mode);
  const auto* modes = static_cast<GEnumClass*>(g_type_class_peek(G_VALUE_TYPE(&mode)));
  return std::string_view(modes->values[g_value_get_enum(&mode)].value_nick) == "flow";
}

}  // namespace govos
