#pragma once

#include "image/filters.h"
#include "image/picture_reader.h"

namespace govos {

/// The colours on either side of a mask's outline, carried across it. They are in the units of the
/// picture's samples, on a grid of cells over the mask's surroundings.
class Sides {
 public:
  enum Side { Background, Foreground };
  using Colour = std::array<float, 3>;

  /// Only pixels that are certain, and `margin` cells from the other side, count. False if the
  /// mask is empty.
  bool measure(const Picture& picture, const MaskView& mask, int cell, int margin,
               ThreadPool& pool);

  /// What is known at one place.
  struct Local {
    std::array<Colour, 2> colours;
    std::array<float, 2> variances;  ///< Summed over the components.
    float share;  ///< Of the mask, in the cells around. 0 or 1 far from the outline.
  };

  /// Calls visit(x, y, local) for the pixels of the mask near its outline, on the pool's threads.
  /// The rows 2k and 2k + 1 fall to one thread.
  template <typename Visit>
  void nearOutline(ThreadPool& pool, const Visit& visit) const {
    pool.runBands(near_.height(), [&](int first, int last) {
      for (int row = first; row < last; ++row) {
        for (int column = 0; column < near_.width(); ++column) {
          if (std::abs(near_(column, row) - 0.5F) > 0.498F) continue;
          const Rect pixels = pixelsOf(column, row);
          const Corners corners = cornersOf(column, row);
          for (int y = pixels.y; y < pixels.y + pixels.height; ++y) {
            for (int x = pixels.x; x < pixels.x + pixels.width; ++x)
              visit(x, y, between(corners, x - pixels.x, y - pixels.y));
          }
        }
      }
    });
  }

 private:
  // For each side: three colours, their squares' sum, and the weight. Then the share.
  static constexpr int kParts = 5;
  static constexpr int kValues = 2 * kParts + 1;
  using Corners = std::array<std::array<float, kValues>, 4>;

  [[nodiscard]] Rect pixelsOf(int column, int row) const;
  [[nodiscard]] Corners cornersOf(int column, int row) const;
  [[nodiscard]] Local between(const Corners& corners, int x, int y) const;
  void gather(const Picture& picture, const MaskView& mask, int column, int row);
  void carryAcross(Side side, int margin);

  Rect area_;
  int cell_ = 1;
  Plane share_;
  Plane near_;
  std::array<std::array<Plane, kParts>, 2> parts_;
  std::array<std::array<Plane, kParts>, 2> far_;
  std::array<Plane, 2> core_;
  std::array<Filters, 2> filters_;
};

/// The samples of one pixel of the region. Grey fills only the first.
inline Sides::Colour samplesAt(const Picture& picture, int x, int y) {
  Sides::Colour colour{};
  for (int c = 0; c < (picture.model == ColourModel::Grey ? 1 : 3); ++c)
    colour[c] = sampleAt(picture.components[c], picture.region.x + x, picture.region.y + y);
  return colour;
}

}  // namespace govos
