#pragma once

#include <string_view>

#include "image/filters.h"
#include "image/picture_reader.h"

namespace govos {

/// Red, green and blue, 0..1.
using Rgb = std::array<float, 3>;

/// Draws on pictures in place. Each `canvas` must be a view of writable memory, and each `mask` is
/// grey, of any size, and covers the canvas's region.
class Overlay {
 public:
  explicit Overlay(int threads) : pool_(threads) {}

  void tint(const Picture& canvas, const Picture& mask, Rgb colour, float opacity);
  void outline(const Picture& canvas, const Picture& mask, Rgb colour);
  /// `box` is in the canvas's pixels, like its region.
  void frame(const Picture& canvas, Rect box, Rgb colour);
  /// Tints the pixels of `box` that have this label, in its own colour, and writes `number` on
  /// them and `caption` above them, as far as glyphs.h has its characters.
  void mark(const Picture& canvas, const MaskView& labels, int label, Rect box,
            std::uint64_t number, std::string_view caption, float opacity);
  /// Draws a line between two points X, Y, X, Y, with `caption` at its middle.
  void rule(const Picture& canvas, std::array<double, 4> ends, std::string_view caption,
            Rgb colour);
  /// The usual colour wheel: hue is the direction, and saturation the speed.
  void showFlow(const Picture& canvas, const FlowField& flow);

  void blurBackground(const Picture& canvas, const Picture& mask, int radius);
  void fillBackground(const Picture& canvas, const Picture& mask, Rgb colour);
  /// The middle of `background` is scaled to fill the canvas.
  void replaceBackground(const Picture& canvas, const Picture& mask, Picture background);

  /// Leaves only the means of large blocks where the mask is, with hard edges or smooth ones.
  void obscure(const Picture& canvas, const Picture& mask, bool smooth);

  ThreadPool& pool() { return pool_; }

 private:
  static int lineWidth(const Picture& canvas);
  /// Hue is the vector's direction, and saturation its length.
  static Rgb wheelColour(float x, float y);
  /// Lays a colour over the part of `area` that is on the canvas, as far as coverAt(x, y) says.
  template <typename Cover>
  void paint(const Picture& canvas, Rect area, Rgb colour, const Cover& coverAt);
  /// White on black, about that point.
  void write(const Picture& canvas, std::string_view text, int middleX, int middleY);
  /// Sets `cover_` to offset + gain * the mask, at the size of the canvas's region.
  void readCover(const Picture& canvas, const Picture& mask, float offset, float gain);
  void fillLayer(const Picture& canvas, Rgb colour);
  void convertLayer(const Picture& canvas);
  /// Lays `layer_` over the canvas, as far as `cover_` says.
  void blend(const Picture& canvas);

  ThreadPool pool_;
  Filters filters_;
  Resampler maskResampler_;
  std::array<Resampler, 3> shrinkers_;
  std::array<Resampler, 3> enlargers_;
  Plane cover_;
  ColourPlanes layer_;  // Of any size, in the units of the canvas's samples.
  Plane enlarged_;
  Plane weight_;
  Plane support_;
};

}  // namespace govos
