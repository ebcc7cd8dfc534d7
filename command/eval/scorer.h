#pragma once

#include "eval/dataset.h"
#include "eval/tracks.h"

namespace govos {

/// Scores one sequence, frame by frame.
class Scorer {
 public:
  Scorer(const Sequence& sequence, Protocol protocol) : sequence_(sequence), protocol_(protocol) {}

  [[nodiscard]] bool wants(int frame) const;
  /// `mask` is soft, and may have any size. With `backward` flow it also measures flicker.
  void add(int frame, const cv::Mat& mask, const cv::Mat& backward);
  /// After that, and each for a further column.
  void addLabels(int frame, const cv::Mat& labels, const TrackScorer::Ids& ids);
  void addConfidence(int frame, double confidence);

  using Scores = std::vector<std::pair<std::string, double>>;
  /// Each column's name and its value, as a percentage or NaN. Throws Error if a frame never came.
  [[nodiscard]] Scores scores(bool flicker) const;
  /// Frames are left out on purpose, and are not missed.
  void allowGaps() { gaps_ = true; }

 private:
  struct Mean {
    double sum = 0;
    double count = 0;
    void add(double value, double weight = 1) {
      sum += value;
      count += weight;
    }
    [[nodiscard]] double percent() const { return count > 0 ? 100 * sum / count : 0; }
  };

  void addChanges(const cv::Mat& found, const cv::Mat& labels);

  const Sequence& sequence_;
  Protocol protocol_;
  std::size_t scored_ = 0;
  bool gaps_ = false;
  Mean region_;
  Mean boundary_;
  Mean located_;
  Mean steady_;
  Mean steadyTruth_;
  Mean pixels_;
  Mean inEmptyFrames_;
  Mean alarms_;
  std::optional<TrackScorer> tracks_;
  std::optional<std::array<Mean, 2>> confidence_;  // Of frames with J under 0.5, and of the others.
  double lastRegion_ = 0;
  int lastFrame_ = -2;
  cv::Mat lastFound_;
  cv::Mat lastTruth_;
};

}  // namespace govos
