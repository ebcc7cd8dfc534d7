// A font of three columns and five rows of dots, for ids and names.
#pragma once

#include <array>
#include <string_view>

namespace govos {

/// Both cases of a letter look the same. A character that the font lacks is blank.
inline bool glyphHasDot(char character, int column, int row) {
  constexpr std::string_view kCharacters = "0123456789abcdefghijklmnopqrstuvwxyz:,-";
  // An octal digit for each row, from the top.
  constexpr std::array kGlyphs{075557, 026227, 071747, 071717, 055711, 074717, 074757, 071111,
                               075757, 075717, 025755, 065656, 034443, 065556, 074647, 074644,
                               034553, 055755, 072227, 011152, 055655, 044447, 057755, 065555,
                               025552, 065644, 025573, 065655, 034216, 072222, 055557, 055552,
                               055775, 055255, 055222, 071247, 002020, 000024, 000700};
  static_assert(kGlyphs.size() == kCharacters.size());
  const bool capital = character >= 'A' && character <= 'Z';
  const std::size_t index =
      kCharacters.find(capital ? static_cast<char>(character - 'A' + 'a') : character);
  return index < kGlyphs.size() && (kGlyphs[index] >> (14 - 3 * row - column) & 1) != 0;
}

}  // namespace govos
