#include "eval/text_file.h"

#include <algorithm>
#include <fstream>
#include <iterator>

#include "govos/types.h"
#include "refs.h"

namespace govos {

std::string textOf(const fs::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw Error("Cannot read " + quote(file) + ": " + g_strerror(errno) + ".");
  std::string text(std::istreambuf_iterator<char>(stream), {});
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
    const Text decoded(g_convert(text.data(), static_cast<gssize>(text.size()), "UTF-8", "UTF-16",
                                 nullptr, nullptr, nullptr));
    if (!decoded) throw Error(quote(file) + " is not valid UTF-16.");
    text = decoded.get();
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (text.find('\0') != std::string::npos)
    throw Error(quote(file) + " is not text. Save it as UTF-8.");
  if (text.find('\n') == std::string::npos) std::replace(text.begin(), text.end(), '\r', '\n');
  return text;
}

}  // namespace govos
