// The ends of `govos segment`'s pipeline, one for each kind of result.
#pragma once

#include <optional>

#include "media/muxer.h"
#include "segment/segment.h"

namespace govos {

struct ResultKind {
  enum Form { Video, Lines, Pictures, Mot, Coco, JpegSheet, PngSheet };
  Form form = Pictures;
  Container container = Container::Matroska;  ///< Of a video.

  [[nodiscard]] bool isMp4() const { return form == Video && container == Container::Mp4; }
  [[nodiscard]] bool isGif() const { return form == Video && container == Container::Gif; }
  [[nodiscard]] bool hasAlpha() const { return form == Video && !isMp4(); }
  [[nodiscard]] bool isSheet() const { return form == JpegSheet || form == PngSheet; }
};

struct Result {
  fs::path name;
  ResultKind kind;
};

/// What --format takes.
std::vector<std::string> formatNames();

/// Each goes by its name's ending. `format` holds for a single one whatever its name, and among
/// several for those that are a pipe or a device. Throws Error if neither tells.
std::vector<Result> resultsOf(const std::vector<std::string>& outputs, const std::string& format);

/// With --hide, or else with --background, or else with the objects tinted.
GstElement* appendOverlay(Pipeline& pipeline, GstElement* video, const SegmentOptions& options);

/// Whether the user's properties make an overlay draw the flow.
bool showsFlow(const ElementOptions& options);

}  // namespace govos
