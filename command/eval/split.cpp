#include "eval/split.h"

#include <algorithm>
#include <sstream>

#include "eval/text_file.h"
#include "govos/types.h"

namespace govos {
namespace {

fs::path findSplit(const fs::path& root, const std::string& split) {
  const fs::path sets = root / "ImageSets";
  const std::string name = split + ".txt";
  // DAVIS 2016 has the same lists for 480p and for 1080p.
  for (const fs::path& file : {sets / name, sets / "480p" / name}) {
    if (fs::is_regular_file(file)) return file;
  }
  std::vector<fs::path> found;
  std::error_code absent;
  for (const fs::directory_entry& folder : fs::directory_iterator(sets, absent)) {
    if (fs::is_regular_file(folder.path() / name, absent)) found.push_back(folder.path() / name);
  }
  if (found.empty()) throw Error(quote(sets) + " has no " + quote(name) + ".");
  if (found.size() == 1) return found[0];
  std::sort(found.begin(), found.end());
  const auto choice = [&](const fs::path& file) {
    return quote(file.parent_path().filename() / split);
  };
  throw Error("There are several splits of that name. Say " + choice(found[0]) + " or " +
              choice(found[1]) + ".");
}

}  // namespace

std::vector<std::string> readSplit(const fs::path& root, const std::string& split) {
  constexpr const char* kPadding = " \t\r\",;";
  const fs::path file = findSplit(root, split);
  std::vector<std::string> names;
  std::istringstream text(textOf(file));
  for (std::string line; std::getline(text, line);) {
    line.erase(0, line.find_first_not_of(kPadding));
    line.erase(line.find_last_not_of(kPadding) + 1);
    if (line.empty() || line[0] == '#') continue;
    // DAVIS 2016 has a line for each frame, with the paths of its picture and its mask.
    std::replace(line.begin(), line.end(), '\\', '/');
    if (line.find('/') != std::string::npos) line = fs::path(line).parent_path().filename();
    if (std::find(names.begin(), names.end(), line) == names.end()) names.push_back(line);
  }
  if (names.empty()) throw Error(quote(file) + " lists no sequence.");
  return names;
}

}  // namespace govos
