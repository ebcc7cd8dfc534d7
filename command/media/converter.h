#pragma once

extern "C" {
#include <libavfilter/avfilter.h>
}

#include <functional>
#include <optional>

#include "media/ffmpeg.h"

namespace govos {

/// All that says how a frame's bytes make a picture.
struct Layout {
  AVPixelFormat format = AV_PIX_FMT_NONE;
  Size size;
  AVColorRange range = AVCOL_RANGE_UNSPECIFIED;
  AVColorSpace matrix = AVCOL_SPC_UNSPECIFIED;

  static Layout of(const AVFrame& frame);
  [[nodiscard]] const AVPixFmtDescriptor& traits() const { return *av_pix_fmt_desc_get(format); }
  [[nodiscard]] int depth() const { return traits().comp[0].depth; }
  [[nodiscard]] bool isRgb() const {
    return (traits().flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0;
  }
  [[nodiscard]] bool isGrey() const { return !isRgb() && traits().nb_components < 3; }
  [[nodiscard]] bool hasAlpha() const { return (traits().flags & AV_PIX_FMT_FLAG_ALPHA) != 0; }
  bool operator==(const Layout&) const = default;
};

/// Brings frames of any layout to one, with the colours that they had.
class Converter {
 public:
  /// `before` and `after` are FFmpeg filters that give one frame for each. They are our own text,
  /// and never a user's.
  explicit Converter(std::string before = "", std::string after = "")
      : before_(std::move(before)), after_(std::move(after)) {}

  /// The result keeps the frame's time. It is the frame itself if there is nothing to do.
  FrameRef convert(FrameRef frame, const Layout& target);

 private:
  void build(const Layout& source, const Layout& target);

  std::string before_;
  std::string after_;
  std::optional<std::pair<Layout, Layout>> builtFor_;
  AvOwned<AVFilterGraph, avfilter_graph_free> graph_;
  AVFilterContext* source_ = nullptr;
  AVFilterContext* sink_ = nullptr;
  std::int64_t count_ = 0;
};

}  // namespace govos
