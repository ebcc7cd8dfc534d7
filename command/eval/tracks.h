#pragma once

#include <cstdint>
#include <map>
#include <opencv2/core.hpp>
#include <vector>

namespace govos {

/// The greatest sum of entries that has at most one in each row and column. None is negative.
double bestMatching(const cv::Mat1d& gains);

/// Scores whole tracks, as DAVIS 2017's unsupervised task does.
class TrackScorer {
 public:
  /// Who has each label in a frame. A label that is missing stands for itself.
  using Ids = std::map<int, std::uint64_t>;

  /// Two label pictures of one size.
  void add(const cv::Mat& found, const Ids& ids, const cv::Mat& truth);

  /// Each true object gets one found one, or none. This is the mean of their J over all frames.
  [[nodiscard]] double score() const;

 private:
  struct Frame {
    std::map<int, double> truth;  // Areas.
    std::map<std::uint64_t, double> found;
    std::map<std::pair<int, std::uint64_t>, double> both;
  };

  std::vector<Frame> frames_;
};

}  // namespace govos
