#include "segment/segment.h"

#include <csignal>
#include <fstream>
#include <iostream>
#include <list>
#include <set>
#include <utility>

#include "demo/scene.h"
#include "media/source.h"
#include "segment/destination.h"
#include "segment/progress.h"
#include "segment/writers.h"

namespace govos {
namespace {

volatile std::sig_atomic_t caughtSignal = 0;
constexpr int kSignalStatus = 128;

/// The first signal ends the stream in good order. A second one ends the process.
void catchSignals() {
  struct sigaction action {};
  action.sa_handler = [](int signal) { caughtSignal = signal; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // So that the write fails, and says why.
}

void refuseToOverwrite(const fs::path& output, bool force) {
  if (!force && Destination::taken(output))
    throw Error(quote(output) + " exists. Use --force to overwrite it.");
}

void protectInputs(const SegmentOptions& options) {
  std::vector<std::string> inputs = options.priors;
  inputs.insert(inputs.end(), {options.input, options.background});
  for (const std::string& input : inputs) {
    const Text fromUri(g_filename_from_uri(input.c_str(), nullptr, nullptr));
    std::error_code absent;
    if (fs::equivalent(fromUri ? fromUri.get() : input, options.output, absent)) {
      throw Error(quote(options.output) + " is an input, and is never overwritten.");
    }
  }
}

/// One run of the pipeline, into a draft.
class Job {
 public:
  Job(const SegmentOptions& options, ResultKind kind, const fs::path& draft) : kind_(kind) {
    const Source& source = sources_.emplace_back(
        pipeline_, options.input, options.pictureRate,
        [this] { return muxer_ != nullptr ? addAudioTrack(pipeline_, muxer_, kind_) : nullptr; });
    std::vector<GstElement*> priors;
    priors.reserve(options.priors.size());
    for (const std::string& prior : options.priors) priors.push_back(addPrior(prior, source));
    GstElement* last = appendStages(pipeline_, source.video(), priors, options.elements);
    setProperty(last, "post-messages", "true");
    const bool alpha = kind == ResultKind::Matroska || kind == ResultKind::ProRes;
    setProperty(last, "output", alpha ? "alpha" : kind == ResultKind::Masks ? "mask" : "meta");

    if (kind == ResultKind::Masks) {
      appendMaskFiles(pipeline_, last, draft, source.pictures(), options.soft);
    } else if (kind == ResultKind::Lines) {
      lines_.open(draft);
      pipeline_.append(last, "fakesink");
    } else {
      if (!alpha) last = appendOverlay(pipeline_, last, options.background, options.elements);
      muxer_ = appendVideoFile(pipeline_, last, kind, draft);
    }
  }
  ~Job() { pipeline_.stop(); }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  /// False if a signal cut it short.
  bool run() {
    pipeline_.run({[this](GstMessage* message) { onMessage(message); }, [this] { onTick(); }});
    progress_.clear();
    if (kind_ == ResultKind::Lines) checkWritten(lines_.flush());
    if (frames_ == 0)
      throw Error(interrupted_ ? "Interrupted before the first frame."
                               : "The input has no frames.");
    // Only now, so that a failure stays one line.
    for (const std::string& warning : warnings_) std::cerr << "govos: Warning: " << warning << '\n';
    return !interrupted_ || sources_.front().isCamera();
  }

 private:
  GstElement* addPrior(const std::string& prior, const Source& video) {
    if (!fs::is_directory(prior))
      return pipeline_.append(sources_.emplace_back(pipeline_, prior, 0).video(), "queue");
    const std::vector<fs::path> files = alignMasks(listPictures(prior), video.pictures());
    return addPictureSource(pipeline_, static_cast<int>(files.size()), 0, [files](int i) {
      return files[i].empty() ? cv::Mat() : readMaskFile(files[i]);
    });
  }

  static void checkWritten(const std::ostream& stream) {
    if (!stream) throw Error(std::string("Cannot write the result: ") + g_strerror(errno) + ".");
  }

  void onMessage(GstMessage* message) {
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING) {
      GError* raw = nullptr;
      gst_message_parse_warning(message, &raw, nullptr);
      warnings_.emplace(Owned<GError, g_error_free>(raw)->message);
    }
    if (GST_MESSAGE_TYPE(message) != GST_MESSAGE_ELEMENT || !gst_message_has_name(message, "govos"))
      return;
    const GstStructure* fields = gst_message_get_structure(message);
    if (kind_ == ResultKind::Lines) checkWritten(lines_ << jsonLine(frames_, fields));
    GstClockTime time = 0;
    gst_structure_get_uint64(fields, "running-time", &time);
    if (duration_ <= 0)
      gst_element_query_duration(sources_.front().video(), GST_FORMAT_TIME, &duration_);
    progress_.show(++frames_,
                   duration_ > 0 ? static_cast<double>(time) / static_cast<double>(duration_) : -1);
  }

  void onTick() {
    if (caughtSignal == 0 || std::exchange(interrupted_, true)) return;
    gst_element_send_event(pipeline_.get(), gst_event_new_eos());
  }

  ResultKind kind_;
  Pipeline pipeline_;
  std::list<Source> sources_;  // The video's comes first.
  GstElement* muxer_ = nullptr;
  std::ofstream lines_;
  Progress progress_;
  std::set<std::string> warnings_;
  long frames_ = 0;
  gint64 duration_ = 0;
  bool interrupted_ = false;
};

}  // namespace

int segment(const SegmentOptions& options) {
  fs::path output = options.output;
  const ResultKind kind = resultKindOf(output);
  if (!options.background.empty() && kind != ResultKind::Mp4)
    throw Error("--background is for .mp4 results.");
  protectInputs(options);
  if (options.skipExisting && Destination::taken(output)) return 0;
  refuseToOverwrite(output, options.force);

  catchSignals();
  Destination destination(output, kind == ResultKind::Masks);
  if (Job(options, kind, destination.draft()).run()) {
    destination.publish(output, options.force);
    return 0;
  }
  // The next run of a batch must not take this for a finished result.
  if (options.skipExisting) {
    if (!output.has_filename()) output = output.parent_path();
    output.replace_extension(".partial" + output.extension().string());
  }
  destination.publish(output, options.force || options.skipExisting);
  std::cerr << "govos: Interrupted. " << quote(output) << " holds the frames so far.\n";
  return kSignalStatus + caughtSignal;
}

void writeDemo(const fs::path& output, bool force) {
  if (endingOf(output) != ".mp4") throw Error("The generated clip's name must end in .mp4.");
  refuseToOverwrite(output, force);
  Destination destination(output, false);
  Pipeline pipeline;
  const Scene scene({.size = {854, 480}});
  GstElement* source =
      addPictureSource(pipeline, 96, 24, [scene](int i) { return scene.picture(i); });
  appendVideoFile(pipeline, source, ResultKind::Mp4, destination.draft());
  pipeline.run();
  destination.publish(output, force);
}

}  // namespace govos
