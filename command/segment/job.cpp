#include "segment/job.h"

#include "guard.h"
#include "host.h"
#include "media/mask_file.h"
#include "segment/coco_file.h"
#include "segment/json_lines.h"
#include "segment/mot_lines.h"
#include "segment/object_sheet.h"
#include "segment/picture_folder.h"
#include "segment/selection.h"
#include "segment/signals.h"

namespace govos {

Job::Job(const SegmentOptions& options, std::span<const Result> drafts) : options_(options) {
  const bool hides = !options.hide.empty();
  for (const auto& [name, kind] : drafts) {
    if (kind.form != ResultKind::Video) continue;
    branches_.push_back({&videos_.emplace_back(openChannel(name), kind.container, background()),
                         hides || kind.isMp4()});
  }
  openSource(drafts);
  for (const Result& draft : drafts) {
    if (draft.kind.form == ResultKind::Video) continue;
    branches_.push_back({writers_.emplace_back(writerFor(draft)).get(),
                         hides && options.cutouts && draft.kind.form == ResultKind::Pictures});
  }
}

Cutter::Background Job::background() const {
  if (!options_.hide.empty()) return Cutter::Opaque;
  return options_.erase ? Cutter::Erased : Cutter::Transparent;
}

Channel& Job::openChannel(const fs::path& name) {
  // After a signal the rest is still written, unless the reader has stopped reading too.
  constexpr int kPatientTurns = 30;
  return channels_.emplace_back(name, Channel::Out, [this, turns = 0]() mutable {
    return stopping_ || (caughtSignal() != 0 && ++turns > kPatientTurns);
  });
}

void Job::openSource(std::span<const Result> drafts) {
  const auto any = [&](const auto& test) {
    return std::ranges::any_of(drafts, test, &Result::kind);
  };
  const bool keepsHdr = any([](ResultKind kind) { return kind.hasAlpha() && !kind.isGif(); });
  reading_ = {.rate = options_.rate,
              .span = options_.span,
              .network = options_.network,
              .toneMap = any(&ResultKind::isMp4) || any(&ResultKind::isGif) || options_.cutouts ||
                         (any(&ResultKind::isSheet) && !keepsHdr),
              .countSkipped = !options_.priors.empty() || !options_.elements.forwardFlow.empty(),
              .giveUp = [] { return caughtSignal() != 0; }};
  sources_.emplace_back(pipeline_, options_.input, reading_, [this](const Demuxer& demuxer) {
    std::vector<VideoReader::SoundSink> sinks;
    for (VideoFile& video : videos_) {
      if (auto sink = video.copyFrom(demuxer, options_.span)) sinks.push_back(std::move(sink));
    }
    return sinks.empty() ? VideoReader::SoundSink() : [sinks](PacketRef packet) {
      for (const auto& sink : sinks) sink(PacketRef(allocated(av_packet_clone(packet.get()))));
    };
  });
  if (keepsHdr && source().isToneMapped()) {
    throw Error(
        "The input is HDR, which one result would keep and another cannot. Write them in two "
        "runs.");
  }
  for (VideoFile& video : videos_) video.setTags(source().tags());
  if (options_.rate && source().hasTimes())
    warn("--fps changes nothing, since the input has times of its own.");
  last_ = source().video();
  progress_.plan(source().duration(), {});
}

std::unique_ptr<Writer> Job::writerFor(const Result& draft) {
  if (draft.kind.form == ResultKind::Pictures) {
    return std::make_unique<PictureFolder>(
        draft.name, source(),
        PictureFolder::Options{options_.cutouts, options_.labels, options_.soft, background()});
  }
  Channel& channel = openChannel(draft.name);
  switch (draft.kind.form) {
    case ResultKind::Lines:
      return std::make_unique<JsonLines>(channel);
    case ResultKind::Mot:
      return std::make_unique<MotLines>(channel);
    case ResultKind::Coco:
      return std::make_unique<CocoFile>(channel, source());
    default:
      return std::make_unique<ObjectSheet>(
          channel, draft.kind.form == ResultKind::JpegSheet ? StillFormat::Jpeg : StillFormat::Png,
          source(), options_.span.start);
  }
}

GstElement* Job::addPrior(const std::string& prior) {
  if (!fs::is_directory(prior)) return sources_.emplace_back(pipeline_, prior, reading_).video();
  std::vector<fs::path> files = alignMasks(listPictures(prior), source().pictures());
  files.erase(files.begin(),
              files.begin() + std::min<std::ptrdiff_t>(source().skipped(), std::ssize(files)));
  return addPictureSource(pipeline_, static_cast<int>(files.size()), 0, [files](int i) {
    return files[i].empty() ? cv::Mat() : readMaskFile(files[i]).mask;
  });
}

GstElement* Job::findObjects() {
  std::vector<GstElement*> priors;
  priors.reserve(options_.priors.size());
  for (const std::string& prior : options_.priors) priors.push_back(addPrior(prior));
  ElementOptions elements = options_.elements;
  elements.skippedFrames = source().skipped();
  elements.finite = source().isStored();
  elements.wantsWholeShots = !options_.hide.empty();
  last_ = appendStages(pipeline_, last_, priors, elements);
  setProperty(last_, "post-messages", "true");
  if (!options_.select.empty()) applySelection(last_, options_.select, options_.span);
  if (!options_.select.empty() && !priors.empty())
    warn("--prior does not hold for what --select chooses.");

  Host host{.givesUp = [] { return caughtSignal() != 0; }};
  // A second reading has no flow.
  if (source().isStored() && !showsFlow(elements)) {
    secondReading_.emplace(source(), options_.input, reading_);
    host.readAgain = [this](std::int64_t number) { return secondReading_->frame(number); };
  }
  setHost(last_, std::move(host));
  progress_.plan(source().duration(),
                 usesSam(last_) ? Progress::Weights{0.15, 0.8} : Progress::Weights{0.7, 0});
  addProbe(last_, "sink", GST_PAD_PROBE_TYPE_BUFFER, [this](GstPadProbeInfo* info) {
    progress_.noteRead(GST_BUFFER_PTS(GST_PAD_PROBE_INFO_BUFFER(info)));
    return GST_PAD_PROBE_OK;
  });
  return last_;
}

void Job::replay(MaskStore& masks, std::uint64_t id) {
  addProbe(last_, "src", GST_PAD_PROBE_TYPE_BUFFER,
           [&masks, id, element = last_, frame = std::size_t{0}](GstPadProbeInfo* info) mutable {
             return guarded(element, GST_PAD_PROBE_DROP, [&] {
               info->data = gst_buffer_make_writable(GST_PAD_PROBE_INFO_BUFFER(info));
               masks.attach(frame++, id, GST_PAD_PROBE_INFO_BUFFER(info));
               return GST_PAD_PROBE_OK;
             });
           });
}

/// Each writer has a thread of its own.
void Job::linkBranches() {
  addProbe(last_, "src", GST_PAD_PROBE_TYPE_BUFFER, [this](GstPadProbeInfo* info) {
    progress_.noteWritten(GST_BUFFER_PTS(GST_PAD_PROBE_INFO_BUFFER(info)));
    noteProgress();
    return GST_PAD_PROBE_OK;
  });
  GstElement* fork = branches_.size() > 1 ? pipeline_.append(last_, "tee") : last_;
  for (const Branch& branch : branches_) {
    GstElement* end = pipeline_.appendQueue(fork);
    if (branch.overlaid) end = appendOverlay(pipeline_, end, options_);
    pipeline_.appendConsumer(end, [&branch](GstSample* sample) {
      branch.writer->write(Found(sample));
      noteProgress();
    });
  }
}

void Job::stop() {
  // No thread may be left waiting for a pipe.
  stopping_ = true;
  for (Source& source : sources_) source.abandon();
  pipeline_.stop();
}

void Job::tick() {
  progress_.show();
  if (caughtSignal() == 0 || std::exchange(ended_, true)) return;
  for (Source& source : sources_) source.end();
}

bool Job::run() {
  linkBranches();
  pipeline_.run({[this](GstMessage* message) { onMessage(message); }, [this] { tick(); }});
  // A reader stops at a signal by itself, maybe before the next tick.
  const bool interrupted = caughtSignal() != 0;
  progress_.clear();
  if (progress_.frames() == 0)
    throw Error(interrupted ? "Interrupted before the first frame." : "The input has no frames.");
  for (const Branch& branch : branches_) branch.writer->finish();
  return !interrupted || source().isCamera();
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
}

}  // namespace govos
