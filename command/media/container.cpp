#include "media/container.h"

#include <bit>
#include <fstream>

namespace govos {
namespace {

/// The start of one of a file's top-level parts.
class PartHeader {
 public:
  PartHeader(std::istream& file, std::uint64_t offset) {
    file.clear();
    file.seekg(static_cast<std::streamoff>(offset)).read(bytes_.data(), std::ssize(bytes_));
  }

  /// The whole part's length, or 0 if it is none that we know or it doesn't say.
  [[nodiscard]] std::uint64_t length() const {
    if (text(0) == "RIFF") return 8 + std::uint64_t{GUINT32_SWAP_LE_BE(number(4, 4))};
    if (text(0) == "\x1A\x45\xDF\xA3" || text(0) == "\x18\x53\x80\x67") {
      // Matroska's header or segment. A size's leading zeros count its further bytes.
      const int width = std::min(std::countl_zero(static_cast<std::uint8_t>(bytes_[4])) + 1, 8);
      const std::uint64_t unknown = (std::uint64_t{1} << 7 * width) - 1;
      const std::uint64_t size = number(4, width) & unknown;
      return size == unknown ? 0 : 4 + width + size;
    }
    for (const char* box : {"ftyp", "moov", "mdat", "moof", "free", "wide", "uuid", "sidx"}) {
      if (text(4) == box) return number(0, 4) == 1 ? number(8, 8) : number(0, 4);
    }
    return 0;
  }

 private:
  [[nodiscard]] std::string_view text(int at) const { return {&bytes_[at], 4}; }

  /// Big-endian.
  [[nodiscard]] std::uint64_t number(int at, int width) const {
    std::uint64_t value = 0;
    for (int i = at; i < at + width; ++i) value = value << 8 | static_cast<std::uint8_t>(bytes_[i]);
    return value;
  }

  std::array<char, 16> bytes_{};
};

}  // namespace

void checkNotTruncated(const fs::path& file) {
  std::error_code notAFile;
  if (!fs::is_regular_file(file, notAFile)) return;
  std::ifstream stream(file, std::ios::binary);
  const std::uint64_t size = fs::file_size(file);
  for (std::uint64_t offset = 0, length = 1; offset < size && length > 0; offset += length) {
    length = PartHeader(stream, offset).length();
    if (length <= size - offset) continue;
    throw Error(quote(file) + " is truncated: " + std::to_string(length - (size - offset)) +
                " bytes or more are missing.");
  }
}

}  // namespace govos
