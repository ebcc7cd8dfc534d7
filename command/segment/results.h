// The ends of `govos segment`'s pipeline, one for each kind of result.
#pragma once

#include <optional>

#include "media/muxer.h"
#include "pipeline/stages.h"

namespace govos {

struct ResultKind {
  enum Form { Video, Lines, Pictures };
  Form form = Pictures;
  Container container = Container::Matroska;  ///< Of a video.

  [[nodiscard]] bool isMp4() const { return form == Video && container == Container::Mp4; }
  [[nodiscard]] bool isGif() const { return form == Video && container == Container::Gif; }
  [[nodiscard]] bool hasAlpha() const { return form == Video && !isMp4(); }
};

/// What --format takes.
std::vector<std::string> formatNames();

/// Goes by `format`, or else by the name's ending. Throws Error if neither tells.
ResultKind resultKindOf(const fs::path& output, const std::string& format);

/// `background` is empty for a highlighted object, or else "blur", a colour or a picture file.
GstElement* appendOverlay(Pipeline& pipeline, GstElement* video, const std::string& background,
                          const ElementOptions& options);

}  // namespace govos
