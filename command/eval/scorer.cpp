#include "eval/scorer.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "eval/metrics.h"
#include "media/mask_file.h"

namespace govos {

bool Scorer::wants(int frame) const {
  return protocol_ == Protocol::Empty || sequence_.truth.contains(frame) ||
         sequence_.boxes.contains(frame);
}

/// CDnet: 255 is the object, 0 and 50 are background, and other values don't count.
void Scorer::addChanges(const cv::Mat& found, const cv::Mat& labels) {
  const cv::Mat background = labels <= 50;
  const int object = cv::countNonZero(labels == 255);
  const int hits = cv::countNonZero(found & (labels == 255));
  const int strays = cv::countNonZero(found & background);
  pixels_.add(2 * hits, hits + strays + object);
  if (object == 0) inEmptyFrames_.add(strays, cv::countNonZero(background));
}

void Scorer::add(int frame, const cv::Mat& mask, const cv::Mat& backward) {
  if (!wants(frame)) return;
  ++scored_;
  if (protocol_ == Protocol::Empty) return alarms_.add(cv::countNonZero(mask > 127) > 0 ? 1 : 0);
  if (protocol_ == Protocol::BoxesOnly) {
    const cv::Rect box = cv::boundingRect(mask > 127);
    const std::vector<cv::Rect>& boxes = sequence_.boxes.at(frame);
    located_.add(std::any_of(boxes.begin(), boxes.end(),
                             [&](const cv::Rect& b) { return localised(box, b); })
                     ? 1
                     : 0);
    return;
  }
  cv::Mat truth;
  cv::Mat ignored;
  for (const fs::path& file : sequence_.truth.at(frame)) {
    const MaskFile read =
        protocol_ == Protocol::Changes ? MaskFile{readGreyFile(file)} : readMaskFile(file);
    const cv::Mat& object = read.mask;
    const cv::Mat& unsure = read.ignored;
    if (!truth.empty() && truth.size() != object.size())
      throw Error(quote(file) + " differs in size from the other objects' masks.");
    truth = truth.empty() ? object : cv::max(truth, object);
    if (!unsure.empty()) ignored = ignored.empty() ? unsure : ignored | unsure;
  }
  cv::Mat found;
  cv::resize(mask, found, truth.size(), 0, 0, cv::INTER_AREA);
  found = found > 127;
  if (!ignored.empty()) found &= ~ignored;
  if (protocol_ == Protocol::Changes) return addChanges(found, truth);

  truth = truth > 127;
  lastRegion_ = regionSimilarity(found, truth);
  region_.add(lastRegion_);
  boundary_.add(boundarySimilarity(found, truth));
  const cv::Rect box = cv::boundingRect(truth);
  if (!box.empty()) located_.add(localised(cv::boundingRect(found), box) ? 1 : 0);
  if (!backward.empty() && lastFrame_ == frame - 1) {
    steady_.add(steadiness(found, lastFound_, backward));
    steadyTruth_.add(steadiness(truth, lastTruth_, backward));
  }
  lastFrame_ = frame;
  lastFound_ = found;
  lastTruth_ = truth;
}

void Scorer::addLabels(int frame, const cv::Mat& labels, const TrackScorer::Ids& ids) {
  if (protocol_ != Protocol::Masks) throw Error("--tracks needs a data set with masks.");
  if (!wants(frame)) return;
  const cv::Mat truth = readTrueLabels(sequence_.truth.at(frame));
  cv::Mat found;
  cv::resize(labels, found, truth.size(), 0, 0, cv::INTER_NEAREST);
  for (const fs::path& file : sequence_.truth.at(frame)) {
    if (const cv::Mat ignored = readMaskFile(file).ignored; !ignored.empty())
      found.setTo(0, ignored);
  }
  if (!tracks_) tracks_.emplace();
  tracks_->add(found, ids, truth);
}

void Scorer::addConfidence(int frame, double confidence) {
  if (protocol_ != Protocol::Masks) throw Error("--confidence needs a data set with masks.");
  if (!confidence_) confidence_ = std::array<Mean, 2>();
  if (wants(frame) && confidence > 0) (*confidence_)[lastRegion_ < 0.5 ? 0 : 1].add(confidence);
}

Scorer::Scores Scorer::scores(bool flicker) const {
  const std::size_t expected = sequence_.truth.size() + sequence_.boxes.size();
  if (scored_ < (gaps_ ? 1 : expected)) {
    throw Error(sequence_.name + " has ground truth for " + std::to_string(expected) +
                " frames, but masks for only " + std::to_string(scored_) + " of them.");
  }
  if (scored_ == 0 && protocol_ == Protocol::Empty) throw Error(sequence_.name + " has no masks.");
  if (protocol_ == Protocol::Empty) return {{"Alarms", alarms_.percent()}};
  if (protocol_ == Protocol::BoxesOnly) return {{"CorLoc", located_.percent()}};
  if (protocol_ == Protocol::Changes)
    return {{"F1", pixels_.percent()}, {"Empty", inEmptyFrames_.percent()}};
  Scores scores{
      {"J", region_.percent()}, {"F", boundary_.percent()}, {"CorLoc", located_.percent()}};
  if (flicker)
    scores.insert(scores.end(), {{"Steady", steady_.percent()}, {"Truth", steadyTruth_.percent()}});
  if (tracks_) scores.emplace_back("Tracks", 100 * tracks_->score());
  for (int good = 0; good < 2 && confidence_; ++good) {
    const Mean& mean = (*confidence_)[good];
    scores.emplace_back(good != 0 ? "Good" : "Poor", mean.count > 0 ? mean.percent() : NAN);
  }
  return scores;
}

}  // namespace govos
