#include "inference/elf_file.h"

#include <link.h>

#include <cstring>
#include <fstream>

namespace govos {

bool isCutShort(const std::filesystem::path& library) {
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(library, unknown);
  std::ifstream file(library, std::ios::binary);
  const auto read = [&](std::uint64_t offset, auto& part) {
    return file.seekg(static_cast<std::streamoff>(offset))
        .read(reinterpret_cast<char*>(&part), sizeof part)
        .good();
  };
  // The loader says by itself what is wrong with a file that is no library.
  ElfW(Ehdr) header{};
  if (!read(0, header) || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) return false;
  for (std::uint64_t k = 0; k < header.e_phnum; ++k) {
    ElfW(Phdr) segment{};
    if (!read(header.e_phoff + k * header.e_phentsize, segment) ||
        segment.p_offset + segment.p_filesz > size)
      return true;
  }
  return false;
}

}  // namespace govos
