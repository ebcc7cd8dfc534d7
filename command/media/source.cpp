#include "media/source.h"

#include "flow/frame_pattern.h"
#include "guard.h"
#include "media/deep_picture.h"

namespace govos {
namespace {

std::string mediaOf(GstPad* pad) {
  CapsRef caps(gst_pad_get_current_caps(pad));
  if (!caps) caps.reset(gst_pad_query_caps(pad, nullptr));
  return gst_caps_get_size(caps.get()) > 0
             ? gst_structure_get_name(gst_caps_get_structure(caps.get(), 0))
             : "";
}

}  // namespace

std::string pathOf(const std::string& input) {
  std::error_code absent;
  const Text fromUri(
      fs::exists(input, absent) ? nullptr : g_filename_from_uri(input.c_str(), nullptr, nullptr));
  return fromUri ? fromUri.get() : input;
}

Source::Source(Pipeline& pipeline, const std::string& input, ReadOptions options,
               const VideoReader::SoundPlan& planSound)
    : pipeline_(pipeline), input_(input) {
  options.giveUp = [this, outer = options.giveUp] { return abandoned_ || (outer && outer()); };
  std::error_code error;
  const std::string local = pathOf(input);
  const bool remote = local == input && !fs::exists(input, error) &&
                      gst_uri_is_valid(input.c_str()) && input.find("://") != std::string::npos;
  const fs::file_status status = input == "-" ? fs::file_status() : fs::status(local, error);
  stored_ = fs::is_directory(status) || fs::is_regular_file(status);
  if (stored_) written_ = fs::last_write_time(local, error);

  if (fs::is_directory(status)) {
    readFolder(local, options);
  } else if (fs::is_character_file(status)) {
    camera_ = true;
    origin_ = pipeline.add("v4l2src", {{"device", local}});
    decode(pipeline.append(origin_, "decodebin"), options);
  } else if (remote && !Demuxer::opens(input)) {
    origin_ = pipeline.add("uridecodebin", {{"uri", input}});
    decode(origin_, options);
  } else {
    reader_.emplace(local, remote, options, planSound);
    feedFromReader(options.period);
  }
  if (!reader_ && options.period > 0) {
    const auto pick = [sampler = Sampler(options.period)](GstPadProbeInfo* info) mutable {
      GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
      return !GST_BUFFER_PTS_IS_VALID(buffer) ||
                     sampler.picks(static_cast<std::int64_t>(GST_BUFFER_PTS(buffer)))
                 ? GST_PAD_PROBE_OK
                 : GST_PAD_PROBE_DROP;
    };
    addProbe(video_, "src", GST_PAD_PROBE_TYPE_BUFFER, pick);
  }
  // Reading goes on beside the flow.
  video_ = pipeline.appendQueue(video_);
}

std::string Source::nameOf(int frame) const {
  return pictures_.empty() ? FramePattern("%05d.png").name(frame, 0)
                           : pictures_.at(skipped_ + frame).filename().string();
}

void Source::end() {
  if (origin_ != nullptr) gst_element_send_event(origin_, gst_event_new_eos());
}

void Source::readFolder(const fs::path& folder, const ReadOptions& options) {
  pictures_ = listPictures(folder);
  const AVRational rate = options.frameRate();
  const auto timeOf = [&](int i) { return av_rescale_q(i, av_inv_q(rate), kNanoseconds); };
  int count = 0;
  for (int i = 0; i < std::ssize(pictures_) && !options.span.after(timeOf(i)); ++i)
    ++(options.span.before(timeOf(i)) ? skipped_ : count);
  if (count == 0) throw Error("The input has no frames between --start and --end.");
  duration_ = timeOf(count);
  origin_ = video_ = addPictureSource(pipeline_, count, av_q2d(rate), [this](int i) {
    const cv::Mat deep = readDeepPicture(pictures_[skipped_ + i]);
    return deep.empty() ? readPicture(pictures_[skipped_ + i]) : deep;
  });
}

void Source::feedFromReader(std::int64_t period) {
  duration_ = reader_->duration();
  skipped_ = reader_->skipped();
  VideoTags tags = reader_->tags();
  if (period > av_rescale_q(1, av_inv_q(tags.frameRate), kNanoseconds))
    tags.frameRate = av_d2q(1e9 / static_cast<double>(period), 100'000);
  const CapsRef caps = capsOf(reader_->layout(), tags);
  video_ = pipeline_.addProducer([this, info = parseCaps(caps.get())](GstAppSrc* source) {
    if (const FrameRef frame = reader_->read()) {
      gst_app_src_push_buffer(source, toBuffer(*frame, info, buffers_).release());
    } else {
      gst_app_src_end_of_stream(source);
    }
  });
  gst_app_src_set_caps(GST_APP_SRC(video_), caps.get());
}

void Source::decode(GstElement* decoder, const ReadOptions& options) {
  if (options.span.start > 0) throw Error("--start is not for a camera or this kind of URI.");
  converter_ = pipeline_.add("videoconvert");
  video_ = pipeline_.append(converter_, "videoflip", {{"video-direction", "auto"}});
  video_ = pipeline_.appendCaps(video_, sharedCaps().c_str());
  addProbe(video_, "src", GST_PAD_PROBE_TYPE_BUFFER, [span = options.span](GstPadProbeInfo* info) {
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    if (!GST_BUFFER_PTS_IS_VALID(buffer) ||
        !span.after(static_cast<std::int64_t>(GST_BUFFER_PTS(buffer))))
      return GST_PAD_PROBE_OK;
    // The end reaches the source as this buffer's result.
    gst_buffer_unref(buffer);
    GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_EOS;
    return GST_PAD_PROBE_HANDLED;
  });
  const auto onPad = +[](GstElement* element, GstPad* pad, Source* self) {
    guarded(element, false, [&] {
      self->onPad(element, pad);
      return true;
    });
  };
  const auto onLastPad = +[](GstElement* element, Source* self) {
    guarded(element, false, [&] {
      if (!self->hasVideo_) throw Error(quote(self->input_) + " has no video that can be decoded.");
      return true;
    });
  };
  g_signal_connect(decoder, "pad-added", G_CALLBACK(onPad), this);
  g_signal_connect(decoder, "no-more-pads", G_CALLBACK(onLastPad), this);
}

void Source::onPad(GstElement* decoder, GstPad* pad) {
  const std::string media = mediaOf(pad);
  GstElement* next = converter_;
  if (media != "video/x-raw" || hasVideo_.exchange(true)) {
    if (media == "audio/x-raw") warn("The sound of " + quote(input_) + " is not kept.");
    next = pipeline_.add("fakesink", {{"async", "false"}});
    gst_element_sync_state_with_parent(next);
  }
  if (!gst_element_link_pads(decoder, GST_OBJECT_NAME(pad), next, "sink")) {
    throw Error("Cannot take the " + media + " track of " + quote(input_) + ".");
  }
}

}  // namespace govos
