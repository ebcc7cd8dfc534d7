#include "eval/evaluate.h"

#include <iomanip>
#include <opencv2/imgproc.hpp>

#include "demo/spoiler.h"
#include "eval/frame_rate.h"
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
  [[nodiscard]] const fs::path& file(int frame) const { return files_[frame]; }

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

cv::Mat matOf(const MaskView& view, int type) {
  return {view.size.height, view.size.width, type, view.data,
          static_cast<std::size_t>(view.stride)};
}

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

GstElement* appendSpoiler(Pipeline& pipeline, GstElement* video, const std::string& name) {
  const std::vector<std::string> names = spoilerNames();
  if (std::find(names.begin(), names.end(), name) == names.end()) return video;
  video = pipeline.appendCaps(pipeline.append(video, "videoconvert"), "video/x-raw, format=RGB");
  addProbe(video, "src", GST_PAD_PROBE_TYPE_BUFFER,
           [video, name, frame = 0](GstPadProbeInfo* info) mutable {
             const ObjectRef<GstPad> pad(gst_element_get_static_pad(video, "src"));
             GstBuffer* buffer = gst_buffer_make_writable(GST_PAD_PROBE_INFO_BUFFER(info));
             info->data = buffer;
             const MappedFrame mapped(parseCaps(CapsRef(gst_pad_get_current_caps(pad.get())).get()),
                                      buffer, GST_MAP_READWRITE);
             cv::Mat picture = matOf(mapped.pixels(), CV_8UC3);
             spoil(name, frame++, picture);
             return GST_PAD_PROBE_OK;
           });
  return video;
}

/// Chooses the true object just before govos takes the first frame that has one.
void selectTruth(GstElement* govos, const Sequence& sequence, bool box) {
  const auto& [first, masks] = sequence.first;
  const cv::Mat labels = masks.empty() ? cv::Mat() : readTrueLabels(masks);
  const cv::Rect bounds = labels.empty() ? cv::Rect() : cv::boundingRect(labels);
  if (bounds.empty()) throw Error(sequence.name + " has no object in a first mask to select.");
  std::ostringstream shares;
  shares << 100.0 * bounds.x / labels.cols << "%," << 100.0 * bounds.y / labels.rows << "%,"
         << 100.0 * bounds.width / labels.cols << "%," << 100.0 * bounds.height / labels.rows
         << '%';
  addProbe(govos, "sink", GST_PAD_PROBE_TYPE_BUFFER,
           [govos, labels, box, text = shares.str(), left = first](GstPadProbeInfo*) mutable {
             if (left-- > 0) return GST_PAD_PROBE_OK;
             box ? g_object_set(govos, "select", text.c_str(), nullptr)
                 : g_object_set(govos, "select-mask", toSample(labels).get(), nullptr);
             return GST_PAD_PROBE_REMOVE;
           });
}

void scoreFrame(GstSample* sample, int frame, const EvaluateOptions& options, Scorer& scorer) {
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  const MappedFrame mapped(parseCaps(gst_sample_get_caps(sample)), buffer);
  cv::Mat backward;
  GovosFlow flow{};
  if (options.flicker && govos_buffer_get_flow(buffer, &flow) && flow.previous != 0) {
    const MappedFloats field(flow.backward, {flow.field_width, flow.field_height}, GST_MAP_READ);
    backward = cv::Mat(flow.field_height, flow.field_width, CV_32FC2, field.data()).clone();
  }
  scorer.add(frame, unspoil(options.transform, frame, matOf(mapped.pixels(), CV_8U)), backward);
  if (GovosMask mask{}; options.confidence && govos_buffer_get_mask(buffer, &mask))
    scorer.addConfidence(frame, mask.confidence);
  if (!options.tracks) return;
  GstBuffer* labels = govos_buffer_get_labels(buffer);
  if (labels == nullptr) throw Error("--tracks needs identities=true.");
  TrackScorer::Ids ids;
  gpointer state = nullptr;
  for (GovosInstance object{}; govos_buffer_iterate_instances(buffer, &state, &object);)
    ids[object.label] = object.id;
  scorer.addLabels(frame, matOf(MappedFrame(labels).pixels(), CV_8U), ids);
}

void runElements(const EvaluateOptions& options, const Sequence& sequence, Scorer& scorer) {
  // These come before the pipeline, which must stop first.
  std::optional<Source> source;
  RateChange rate(options.transform);
  Pipeline pipeline;
  GstElement* video = source.emplace(pipeline, sequence.input, ReadOptions{}).video();
  video = appendTurn(pipeline, rate.append(pipeline, video), options.transform, false);
  if (rate.active()) scorer.allowGaps();
  video = appendSpoiler(pipeline, video, options.transform);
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
  if (!options.select.empty()) selectTruth(video, sequence, options.select == "box");
  video = pipeline.appendQueue(appendTurn(pipeline, video, options.transform, true));
  pipeline.appendConsumer(
      video, [&](GstSample* sample) { scoreFrame(sample, rate.takeNumber(), options, scorer); });
  pipeline.run({keepWarning});
}

void scoreStored(const EvaluateOptions& options, const Sequence& sequence, Scorer& scorer) {
  const StoredMasks masks(options.masks, sequence, options.spoilEvery);
  for (int frame = 0; frame < masks.count(); ++frame) {
    const cv::Mat mask = scorer.wants(frame) ? masks(frame) : cv::Mat();
    if (mask.empty()) continue;
    scorer.add(frame, mask, {});
    if (options.tracks) scorer.addLabels(frame, readMaskFile(masks.file(frame)).labels, {});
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
      names ? out << column : std::isnan(value) ? out << '-' : out << value;
    }
    out << std::endl;
  };
  Scorer::Scores means;
  std::vector<int> counts;
  for (const Sequence& sequence : dataset.sequences) {
    Scorer scorer(sequence, dataset.protocol);
    (options.masks.empty() ? runElements : scoreStored)(options, sequence, scorer);
    const Scorer::Scores scores = scorer.scores(options.flicker);
    if (means.empty()) printRow("sequence", scores, true);
    printRow(sequence.name, scores, false);
    means.resize(scores.size(), {"", NAN});
    counts.resize(scores.size());
    for (std::size_t k = 0; k < scores.size(); ++k) {
      if (std::isnan(scores[k].second)) continue;
      double& mean = means[k].second;
      mean = ++counts[k] == 1 ? scores[k].second : mean + (scores[k].second - mean) / counts[k];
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
