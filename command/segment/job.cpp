#include "segment/job.h"

#include "host.h"
#include "media/mask_file.h"
#include "segment/json_lines.h"
#include "segment/selection.h"
#include "segment/signals.h"

namespace govos {

Job::Job(const SegmentOptions& options, ResultKind kind, const fs::path& draft) {
  if (kind.form != ResultKind::Pictures) {
    // After a signal the rest is still written, unless the reader has stopped reading too.
    constexpr int kPatientTurns = 30;
    channel_.emplace(draft, Channel::Out, [this, turns = 0]() mutable {
      return stopping_ || (caughtSignal() != 0 && ++turns > kPatientTurns);
    });
  }
  if (kind.form == ResultKind::Video) video_.emplace(*channel_, kind.container, options.erase);

  ReadOptions reading{
      .rate = options.rate,
      .span = options.span,
      .network = options.network,
      .toneMap = kind.isMp4() || kind.isGif() || options.cutouts,
      .countSkipped = !options.priors.empty() || !options.elements.forwardFlow.empty(),
      .giveUp = [] { return caughtSignal() != 0; }};
  const Source& source =
      sources_.emplace_back(pipeline_, options.input, reading, [&](const Demuxer& demuxer) {
        return video_ ? video_->copyFrom(demuxer, options.span) : nullptr;
      });
  std::vector<GstElement*> priors;
  priors.reserve(options.priors.size());
  for (const std::string& prior : options.priors) priors.push_back(addPrior(prior, reading));
  ElementOptions elements = options.elements;
  elements.skippedFrames = source.skipped();
  elements.finite = source.isStored();
  GstElement* last = appendStages(pipeline_, source.video(), priors, elements);
  setProperty(last, "post-messages", "true");
  Host host{.givesUp = [] { return caughtSignal() != 0; }};
  // An overlay's properties may ask for the flow, which a second reading does not have.
  if (source.isStored() && !elements.assignsTo("govosoverlay")) {
    secondReading_.emplace(source, options.input, reading);
    host.readAgain = [this](std::int64_t number) { return secondReading_->frame(number); };
  }
  setHost(last, std::move(host));
  watchProgress(last);
  // The bus would hold any number of messages while their lines wait for a reader.
  addProbe(last, "src", GST_PAD_PROBE_TYPE_BUFFER, [this](GstPadProbeInfo*) {
    while (!stopping_ && !room_.try_acquire_for(std::chrono::milliseconds(100))) {
    }
    return GST_PAD_PROBE_OK;
  });
  if (options.count) {
    gboolean identities = FALSE;
    g_object_get(last, "identities", &identities, nullptr);
    if (identities == FALSE) throw Error("--count needs identities=true.");
    count_.emplace();
  }
  const bool masks = kind.form == ResultKind::Pictures && !options.cutouts;
  setProperty(last, "output", options.labels ? "labels" : masks ? "mask" : "meta");
  if (!options.select.empty()) applySelection(last, options.select, options.span);
  if (!options.select.empty() && !priors.empty())
    warn("--prior does not hold for what --select chooses.");
  if (options.rate && source.hasTimes())
    warn("--fps changes nothing, since the input has times of its own.");

  if (kind.form == ResultKind::Lines) {
    pipeline_.append(last, "fakesink");
    return;
  }
  if (kind.isMp4()) last = appendOverlay(pipeline_, last, options.background, elements);
  if (!video_)
    pictures_.emplace(
        draft, source,
        PictureFolder::Options{options.cutouts, options.labels, options.soft, options.erase});
  pipeline_.appendConsumer(pipeline_.appendQueue(last), [this, &source](GstSample* sample) {
    video_ ? video_->write(sample, source.tags()) : pictures_->write(sample);
    noteProgress();
  });
}

GstElement* Job::addPrior(const std::string& prior, const ReadOptions& reading) {
  if (!fs::is_directory(prior)) return sources_.emplace_back(pipeline_, prior, reading).video();
  const Source& video = sources_.front();
  std::vector<fs::path> files = alignMasks(listPictures(prior), video.pictures());
  files.erase(files.begin(),
              files.begin() + std::min<std::ptrdiff_t>(video.skipped(), std::ssize(files)));
  return addPictureSource(pipeline_, static_cast<int>(files.size()), 0, [files](int i) {
    return files[i].empty() ? cv::Mat() : readMaskFile(files[i]).mask;
  });
}

void Job::watchProgress(GstElement* govos) {
  const double length = static_cast<double>(sources_.front().duration()) / GST_SECOND;
  progress_.plan(length, usesSam(govos) ? Progress::Weights{0.15, 0.8} : Progress::Weights{0.7, 0});
  addProbe(govos, "sink", GST_PAD_PROBE_TYPE_BUFFER, [this](GstPadProbeInfo* info) {
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    if (GST_BUFFER_PTS_IS_VALID(buffer)) read_ = GST_BUFFER_PTS(buffer);
    return GST_PAD_PROBE_OK;
  });
}

void Job::stop() {
  // No thread may be left waiting for a pipe.
  stopping_ = true;
  for (Source& source : sources_) source.abandon();
  pipeline_.stop();
}

bool Job::run() {
  bool interrupted = false;
  pipeline_.run({[this](GstMessage* message) { onMessage(message); },
                 [&] {
                   progress_.noteRead(static_cast<double>(read_) / GST_SECOND);
                   progress_.show();
                   if (caughtSignal() == 0 || std::exchange(interrupted, true)) return;
                   for (Source& source : sources_) source.end();
                 }});
  // A reader stops at a signal by itself, maybe before the next tick.
  interrupted = caughtSignal() != 0;
  progress_.clear();
  if (frames_ == 0)
    throw Error(interrupted ? "Interrupted before the first frame." : "The input has no frames.");
  if (video_) video_->finish();
  return !interrupted || sources_.front().isCamera();
}

void Job::onMessage(GstMessage* message) {
  keepWarning(message);
  if (gst_message_has_name(message, "govos-lost"))
    warn("The chosen object is gone from some frames, whose masks are empty.");
  if (double share = 0;
      gst_message_has_name(message, "govos-progress") &&
      gst_structure_get_double(gst_message_get_structure(message), "share", &share)) {
    progress_.noteOutlined(share);
    noteProgress();
  }
  if (GST_MESSAGE_TYPE(message) != GST_MESSAGE_ELEMENT || !gst_message_has_name(message, "govos"))
    return;
  const GstStructure* fields = gst_message_get_structure(message);
  if (count_) count_->add(fields);
  if (channel_ && !video_) {
    const std::string line = jsonLine(frames_, fields);
    channel_->write({reinterpret_cast<const std::uint8_t*>(line.data()), line.size()});
  }
  room_.release();
  noteProgress();
  GstClockTime time = 0;
  gst_structure_get_uint64(fields, "running-time", &time);
  ++frames_;
  progress_.noteWritten(static_cast<double>(time) / GST_SECOND);
}

}  // namespace govos
