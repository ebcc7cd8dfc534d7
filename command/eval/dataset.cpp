#include "eval/dataset.h"

#include <algorithm>

#include "media/mask_file.h"
#include "media/picture_order.h"

namespace govos {
namespace {

/// The first of the folders that exists, or an empty path.
fs::path firstOf(const fs::path& root, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (fs::is_directory(root / name)) return root / name;
  }
  return {};
}

std::vector<fs::path> entriesOf(const fs::path& folder) {
  std::vector<fs::path> entries;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (entry.path().filename().string()[0] != '.') entries.push_back(entry.path());
  }
  std::sort(entries.begin(), entries.end(), naturalLess);
  return entries;
}

std::string nameOf(const fs::path& entry) {
  return fs::is_directory(entry) ? entry.filename() : entry.stem();
}

/// SegTrack v2 keeps each of several objects in a folder of its own.
void addTruth(const fs::path& folder, Sequence& sequence) {
  std::vector<fs::path> objects = entriesOf(folder);
  std::erase_if(objects, [](const fs::path& entry) { return !fs::is_directory(entry); });
  if (objects.empty()) objects = {folder};
  for (const fs::path& object : objects) {
    std::vector<fs::path> masks = listPictures(object);
    if (masks.size() != sequence.pictures.size()) masks = alignMasks(masks, sequence.pictures);
    for (int frame = 0; frame < std::ssize(masks); ++frame) {
      if (!masks[frame].empty()) sequence.truth[frame].push_back(masks[frame]);
    }
  }
}

}  // namespace

Dataset openDataset(const fs::path& root, const std::vector<std::string>& names) {
  const fs::path inputs = firstOf(root, {"video", "JPEGImages/480p", "JPEGImages"});
  const fs::path truths =
      firstOf(root, {"masks", "Annotations/480p", "Annotations", "GroundTruth", "labels", "boxes"});
  // Another folder may be ground truth under a wrong name.
  const auto folders = [&] {
    const std::vector<fs::path> entries = entriesOf(root);
    return std::count_if(entries.begin(), entries.end(),
                         [](const fs::path& entry) { return fs::is_directory(entry); });
  };
  if (inputs.empty() || (truths.empty() && folders() > 1)) {
    throw Error(quote(root) +
                " is not a data set. It needs video/ or JPEGImages/, and one of masks/, "
                "Annotations/, GroundTruth/, labels/ and boxes/, or no other folder if all of its "
                "frames are empty.");
  }
  const std::string kind = truths.filename();
  Dataset dataset;
  dataset.protocol = truths.empty()     ? Protocol::Empty
                     : kind == "labels" ? Protocol::Changes
                     : kind == "boxes"  ? Protocol::BoxesOnly
                                        : Protocol::Masks;
  std::map<std::string, fs::path> truthOf;
  for (const fs::path& entry : entriesOf(truths.empty() ? inputs : truths))
    truthOf[nameOf(entry)] = entry;

  std::vector<std::string> missing = names;
  for (const fs::path& input : entriesOf(inputs)) {
    const std::string name = nameOf(input);
    if (!truthOf.contains(name) || (!names.empty() && std::erase(missing, name) == 0)) continue;
    Sequence& sequence = dataset.sequences.emplace_back(Sequence{.name = name, .input = input});
    if (fs::is_directory(input)) sequence.pictures = listPictures(input);
    if (dataset.protocol == Protocol::Empty) continue;
    if (dataset.protocol == Protocol::BoxesOnly) {
      sequence.boxes = readBoxes(truthOf[name]);
      continue;
    }
    addTruth(truthOf[name], sequence);
    if (!sequence.truth.empty()) sequence.first = *sequence.truth.begin();
    // DAVIS leaves out the first and the last frame.
    if (dataset.protocol == Protocol::Masks && kind != "GroundTruth" && sequence.truth.size() > 2) {
      sequence.truth.erase(sequence.truth.begin());
      sequence.truth.erase(std::prev(sequence.truth.end()));
    }
  }
  if (!missing.empty()) throw Error(quote(root) + " has no sequence \"" + missing.front() + "\".");
  if (dataset.sequences.empty()) throw Error(quote(root) + " has no sequence with ground truth.");
  return dataset;
}

cv::Mat readTrueLabels(const std::vector<fs::path>& masks) {
  cv::Mat labels = readMaskFile(masks.at(0)).labels;
  for (int k = 0; k < std::ssize(masks) && masks.size() > 1; ++k) {
    const cv::Mat object = readMaskFile(masks[k]).mask > 127;
    if (object.size() != labels.size())
      throw Error(quote(masks[k]) + " differs in size from the other objects' masks.");
    labels.setTo(k + 1, object);
  }
  return labels;
}

}  // namespace govos
