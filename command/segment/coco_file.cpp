#include "segment/coco_file.h"

#include <iomanip>
#include <sstream>

#include "json.h"

namespace govos {
namespace {

/// Column by column: how many pixels are not the object, how many then are, and so on.
std::vector<std::int64_t> runsOf(const cv::Mat& labels, const Instance& object) {
  std::vector<std::int64_t> runs;
  std::int64_t end = 0;  // Of the runs so far.
  const Rect box = object.box;
  for (int x = box.x; x < box.x + box.width; ++x) {
    for (int y = box.y; y < box.y + box.height; ++y) {
      if (labels.at<std::uint8_t>(y, x) != object.label) continue;
      const std::int64_t place = std::int64_t{x} * labels.rows + y;
      if (runs.empty() || place > end) runs.insert(runs.end(), {place - end, 0});
      ++runs.back();
      end = place + 1;
    }
  }
  if (const auto rest = static_cast<std::int64_t>(labels.total()) - end; rest > 0)
    runs.push_back(rest);
  return runs;
}

/// From the fourth on, a run is told as its difference to the one two before. Each character has
/// five bits of that signed number, from the lowest on, and a sixth if more follow.
std::string compressed(std::span<const std::int64_t> runs) {
  std::string text;
  for (std::size_t k = 0; k < runs.size(); ++k) {
    std::int64_t number = runs[k] - (k >= 3 ? runs[k - 2] : 0);
    for (; number < -16 || number > 15; number >>= 5)
      text += static_cast<char>('0' + 32 + (number & 31));
    text += static_cast<char>('0' + (number & 31));
  }
  return text;
}

/// A person is 1, as in COCO itself.
int categoryOf(ObjectClass objectClass) {
  return objectClass == ObjectClass::Other ? kObjectClasses : static_cast<int>(objectClass);
}

}  // namespace

void CocoFile::write(const Found& found) {
  const cv::Mat labels = found.labels();
  std::ostringstream text;
  text << std::fixed << std::setprecision(3);
  if (images_.empty()) text << R"({"annotations": [)";
  images_.push_back({labels.size(), found.time()});
  for (const FoundObject& object : found.objects()) {
    text << (annotations_++ > 0 ? ",\n" : "\n");
    text << R"({"id": )" << annotations_ << R"(, "image_id": )" << images_.size()
         << R"(, "category_id": )" << categoryOf(object.objectClass) << R"(, "track_id": )"
         << object.id << R"(, "bbox": )" << jsonBox(toRectangle(object.box)) << R"(, "area": )"
         << object.area << R"(, "score": )" << object.confidence
         << R"(, "iscrowd": 0, "segmentation": {"size": [)" << labels.rows << ", " << labels.cols
         << R"(], "counts": )" << jsonText(compressed(runsOf(labels, object))) << "}}";
  }
  channel_.write(text.str());
}

void CocoFile::finish() {
  std::ostringstream text;
  text << "],\n"
       << R"("images": [)";
  for (int k = 0; k < std::ssize(images_); ++k) {
    text << (k > 0 ? ",\n" : "\n") << R"({"id": )" << k + 1 << R"(, "file_name": )"
         << jsonText(source_.nameOf(k)) << R"(, "width": )" << images_[k].size.width
         << R"(, "height": )" << images_[k].size.height << R"(, "frame": )" << k << R"(, "time": )"
         << jsonTime(images_[k].time) << '}';
  }
  text << "],\n"
       << R"("categories": [)";
  for (int id = 1; id <= kObjectClasses; ++id) {
    text << (id > 1 ? ", " : "") << R"({"id": )" << id << R"(, "name": ")"
         << nameOf(static_cast<ObjectClass>(id % kObjectClasses)) << R"("})";
  }
  text << "],\n"
       << R"("info": {"description": "Labelled by govos )" GOVOS_VERSION R"("}, "licenses": []})"
       << '\n';
  channel_.write(text.str());
}

}  // namespace govos
