#include "eval/evaluate.h"

#include <iomanip>
#include <opencv2/imgproc.hpp>

#include "eval/scorer.h"
#include "eval/split.h"
#include "govos/meta.h"
#include "media/mask_file.h"
#include "media/source.h"
#include "video.h"

namespace govos {
namespace {

/// One sequence's masks from a folder of another method's results.
class StoredMasks {
 public:
  StoredMasks(const fs::path& folder, const Sequence& sequence, int spoilEvery)
      : files_(alignMasks(listPictures(folder / sequence.name), sequence.pictures)),
        spoilEvery_(spoilEvery) {}

  [[nodiscard]] int count() const { return static_cast<int>(files_.size()); }

  /// Empty if the frame has none. Spoiled ones are shifted by 5% of each side, or blank, in turn.
  cv::Mat operator()(int frame) const {
    if (files_[frame].empty()) return {};
    cv::Mat mask = readMaskFile(files_[frame]).mask;
    if (spoilEvery_ == 0 || frame % spoilEvery_ != spoilEvery_ / 2) return mask;
    cv::Mat spoiled = cv::Mat::zeros(mask.size(), CV_8U);
    const cv::Rect moved(cv::Point(mask.cols / 20, mask.rows / 20), cv::Point(mask.size()));
    if (frame / spoilEvery_ % 2 == 0) mask(moved - moved.tl()).copyTo(spoiled(moved));
    return spoiled;
  }

 private:
  std::vector<fs::path> files_;
  int spoilEvery_;
};

GstElement* appendTurn(Pipeline& pipeline, GstElement* video, const std::string& transform,
                       bool undo) {
  if (transform != "mirror" && transform != "upright") return video;
  const char* direction = transform == "mirror" ? "horiz" : undo ? "90l" : "90r";
  return pipeline.append(pipeline.append(video, "videoconvert"), "videoflip",
                         {{"video-direction", direction}});
}

/// Lets one pattern serve all sequences.
std::string withName(std::string pattern, const std::string& name) {
  std::string escaped;
  for (const char c : name) escaped.append(c == '%' ? 2 : 1, c);
  if (const std::size_t at = pattern.find("{}"); at != std::string::npos)
    pattern.replace(at, 2, escaped);
  return pattern;
}

void scoreFrame(GstSample* sample, int frame, bool flicker, Scorer& scorer) {
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  const MappedFrame mapped(parseCaps(gst_sample_get_caps(sample)), buffer);
  const MaskView mask = mapped.pixels();
  cv::Mat backward;
  GovosFlow flow{};
  if (flicker && govos_buffer_get_flow(buffer, &flow) && flow.previous != 0) {
    const MappedFloats field(flow.backward, {flow.field_width, flow.field_height}, GST_MAP_READ);
    backward = cv::Mat(flow.field_height, flow.field_width, CV_32FC2, field.data()).clone();
  }
  scorer.add(frame, cv::Mat(mask.size.height, mask.size.width, CV_8U, mask.data, mask.stride),
             backward);
}

void runElements(const EvaluateOptions& options, const Sequence& sequence, Scorer& scorer) {
  // These come before the pipeline, which must stop first.
  std::optional<Source> source;
  int frame = 0;
  Pipeline pipeline;
  GstElement* video = source.emplace(pipeline, sequence.input, ReadOptions{}).video();
  video = appendTurn(pipeline, video, options.transform, false);
  if (options.transform == "1080p") {
    video = pipeline.appendCaps(pipeline.append(video, "videoscale"),
                                "video/x-raw, height=1080, pixel-aspect-ratio=1/1");
  }
  std::vector<GstElement*> priors;
  for (const std::string& folder : options.priors) {
    const StoredMasks masks(folder, sequence, options.spoilEvery);
    priors.push_back(addPictureSource(pipeline, masks.count(), 0, masks));
  }
  ElementOptions elements = options.elements;
  elements.forwardFlow = withName(elements.forwardFlow, sequence.name);
  elements.backwardFlow = withName(elements.backwardFlow, sequence.name);
  video = appendStages(pipeline, video, priors, elements);
  setProperty(video, "output", "mask");
  video = pipeline.appendQueue(appendTurn(pipeline, video, options.transform, true));
  pipeline.appendConsumer(
      video, [&](GstSample* sample) { scoreFrame(sample, frame++, options.flicker, scorer); });
  pipeline.run({keepWarning});
}

void scoreStored(const EvaluateOptions& options, const Sequence& sequence, Scorer& scorer) {
  const StoredMasks masks(options.masks, sequence, options.spoilEvery);
  for (int frame = 0; frame < masks.count(); ++frame) {
    const cv::Mat mask = scorer.wants(frame) ? masks(frame) : cv::Mat();
    if (!mask.empty()) scorer.add(frame, mask, {});
  }
}

void scoreDataset(const EvaluateOptions& options, const Dataset& dataset, std::ostream& out) {
  constexpr int kNameWidth = 20;
  constexpr int kScoreWidth = 9;
  const auto printRow = [&](const std::string& name, const Scorer::Scores& scores, bool names) {
    out << std::left << std::setw(kNameWidth) << name << std::right << std::fixed
        << std::setprecision(2);
    for (const auto& [column, value] : scores) {
      out << std::setw(kScoreWidth);
      names ? out << column : out << value;
    }
    out << std::endl;
  };
  Scorer::Scores means;
  for (const Sequence& sequence : dataset.sequences) {
    Scorer scorer(sequence, dataset.protocol);
    (options.masks.empty() ? runElements : scoreStored)(options, sequence, scorer);
    const Scorer::Scores scores = scorer.scores(options.flicker);
    if (means.empty()) printRow("sequence", scores, true);
    printRow(sequence.name, scores, false);
    means.resize(scores.size());
    for (std::size_t k = 0; k < scores.size(); ++k) {
      means[k].second += scores[k].second / static_cast<double>(dataset.sequences.size());
    }
  }
  printRow("mean", means, false);
}

}  // namespace

void evaluate(const EvaluateOptions& options, std::ostream& out) {
  cv::setNumThreads(1);  // The elements have the cores.
  // All are opened first, so that a mistake in the last is not found minutes later.
  std::vector<Dataset> datasets;
  datasets.reserve(options.datasets.size());
  for (const std::string& root : options.datasets)
    datasets.push_back(openDataset(
        root, options.split.empty() ? options.sequences : readSplit(root, options.split)));
  for (std::size_t k = 0; k < datasets.size(); ++k) {
    if (datasets.size() > 1) out << (k > 0 ? "\n" : "") << options.datasets[k] << '\n';
    scoreDataset(options, datasets[k], out);
  }
}

}  // namespace govos
