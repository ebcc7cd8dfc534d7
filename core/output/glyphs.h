// A font of three columns and five rows of dots, for ids and the names of classes.
#pragma once

#include <array>
#include <string_view>

namespace govos {

/// A character that the font lacks is blank.
inline bool glyphHasDot(char character, int column, int row) {
  constexpr std::string_view kCharacters = "0123456789acehilmnoprstv";
  // An octal digit for each row, from the top.
  constexpr std::array kGlyphs{075557, 026227, 071747, 071717, 055711, 074717, 074757, 071111,
                               075757, 075717, 025755, 034443, 074647, 055755, 072227, 044447,
                               057755, 065555, 025552, 065644, 065655, 034216, 072222, 055552};
  static_assert(kGlyphs.size() == kCharacters.size());
  const std::size_t index = kCharacters.find(character);
  return index < kGlyphs.size() && (kGlyphs[index] >> (14 - 3 * row - column) & 1) != 0;
}

}  // namespace govos
