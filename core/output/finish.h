// The last touches to a mask.
#pragma once

#include <cstdint>
#include <vector>

#include "govos/frame.h"
#include "govos/settings.h"

namespace govos {

/// The box and the area of the pixels above `level`.
Object findObject(const MaskView& mask, std::uint8_t level = 127);

/// Feathers and inverts.
class Finisher {
 public:
  void apply(const MaskStyle& style, const MaskView& mask);

 private:
  void blurLines(std::uint8_t* data, int lines, std::ptrdiff_t lineStep, int length,
                 std::ptrdiff_t step, int radius);

  std::vector<int> sums_;
};

}  // namespace govos
