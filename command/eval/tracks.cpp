#include "eval/tracks.h"

#include <set>
#include <utility>

#include "base/assignment.h"

namespace govos {

double bestMatching(const cv::Mat1d& gains) {
  if (gains.empty()) return 0;
  const std::vector<double> entries(gains.begin(), gains.end());
  Assignment assignment;
  double total = 0;
  int row = 0;
  for (const int column : assignment.solve(entries, gains.rows, gains.cols)) {
    total += column != Assignment::kNone ? gains(row, column) : 0;
    ++row;
  }
  return total;
}

void TrackScorer::add(const cv::Mat& found, const Ids& ids, const cv::Mat& truth) {
  cv::Mat1i counts = cv::Mat1i::zeros(256, 256);
  for (int y = 0; y < truth.rows; ++y) {
    for (int x = 0; x < truth.cols; ++x)
      ++counts(truth.at<std::uint8_t>(y, x), found.at<std::uint8_t>(y, x));
  }
  Frame& frame = frames_.emplace_back();
  for (int object = 0; object < counts.rows; ++object) {
    for (int label = 0; label < counts.cols; ++label) {
      const int count = counts(object, label);
      if (count == 0) continue;
      const std::uint64_t id = ids.contains(label) ? ids.at(label) : label;
      if (object > 0) frame.truth[object] += count;
      if (label > 0) frame.found[id] += count;
      if (object > 0 && label > 0) frame.both[{object, id}] += count;
    }
  }
}

double TrackScorer::score() const {
  std::set<int> objects;
  std::set<std::uint64_t> ids;
  for (const Frame& frame : frames_) {
    for (const auto& [object, area] : frame.truth) objects.insert(object);
    for (const auto& [id, area] : frame.found) ids.insert(id);
  }
  if (objects.empty()) return ids.empty() ? 1 : 0;
  const auto areaOf = [](const auto& areas, const auto& key) {
    return areas.contains(key) ? areas.at(key) : 0.0;
  };
  cv::Mat1d gains(static_cast<int>(objects.size()), static_cast<int>(ids.size()), 0.0);
  int entry = 0;
  for (const int object : objects) {
    for (const std::uint64_t id : ids) {
      for (const Frame& frame : frames_) {
        const double both = areaOf(frame.both, std::pair(object, id));
        const double either = areaOf(frame.truth, object) + areaOf(frame.found, id) - both;
        gains(entry / gains.cols, entry % gains.cols) += either > 0 ? both / either : 1;
      }
      ++entry;
    }
  }
  return bestMatching(gains) / static_cast<double>(objects.size() * frames_.size());
}

}  // namespace govos
