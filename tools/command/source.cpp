#include "source.h"

#include "guard.h"

namespace govos {
namespace {

// How far a whole file may fall short of the duration in its header.
constexpr gint64 kDurationSlack = 200 * GST_MSECOND;

std::string mediaOf(GstPad* pad) {
  CapsRef caps(gst_pad_get_current_caps(pad));
  if (!caps) caps.reset(gst_pad_query_caps(pad, nullptr));
  return gst_caps_get_size(caps.get()) > 0
             ? gst_structure_get_name(gst_caps_get_structure(caps.get(), 0))
             : "";
}

/// The picture has been turned, so the tag that asked for it must not reach the output.
GstPadProbeReturn dropOrientation(GstPadProbeInfo* info) {
  if (GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) != GST_EVENT_TAG) return GST_PAD_PROBE_OK;
  const EventRef event(GST_PAD_PROBE_INFO_EVENT(info));
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event.get(), &tags);
  tags = gst_tag_list_copy(tags);
  gst_tag_list_remove_tag(tags, GST_TAG_IMAGE_ORIENTATION);
  info->data = gst_event_new_tag(tags);
  return GST_PAD_PROBE_OK;
}

}  // namespace

Source::Source(Pipeline& pipeline, const std::string& input, double pictureRate,
               AudioSink audioSink)
    : pipeline_(pipeline), input_(input), audioSink_(std::move(audioSink)) {
  std::error_code error;
  const fs::file_status status = fs::status(input, error);
  if (fs::is_directory(status)) {
    pictures_ = listPictures(input);
    video_ = addPictureSource(pipeline, static_cast<int>(pictures_.size()), pictureRate,
                              [files = pictures_](int i) { return readPicture(files[i]); });
    return;
  }
  if (!fs::exists(status)) {
    if (!gst_uri_is_valid(input.c_str()) || input.find("://") == std::string::npos) {
      throw Error("Cannot read " + quote(input) + ": " + error.message() + ".");
    }
    decode(pipeline, pipeline.add("uridecodebin", {{"uri", input}}));
    return;
  }
  camera_ = fs::is_character_file(status);
  GstElement* bytes = camera_ ? pipeline.add("v4l2src", {{"device", input}})
                              : pipeline.add("filesrc", {{"location", input}});
  GstElement* decoder = pipeline.append(bytes, "decodebin");
  decode(pipeline, decoder);

  // Other containers only estimate their duration.
  const ObjectRef<GstElement> typefind(gst_bin_get_by_name(GST_BIN(decoder), "typefind"));
  const auto onType = +[](GstElement*, guint, GstCaps* caps, Source* self) {
    const CapsRef exact(
        gst_caps_from_string("video/quicktime; video/x-matroska; video/webm; video/x-msvideo"));
    self->exactDuration_ = gst_caps_can_intersect(caps, exact.get()) != 0;
  };
  g_signal_connect(typefind.get(), "have-type", G_CALLBACK(onType), this);
  // A track that cannot be decoded may be the longest.
  const auto onUnknown =
      +[](GstElement*, GstPad*, GstCaps*, Source* self) { self->exactDuration_ = false; };
  g_signal_connect(decoder, "unknown-type", G_CALLBACK(onUnknown), this);
}

void Source::decode(Pipeline& pipeline, GstElement* decoder) {
  first_ = pipeline.add("videoconvert");
  video_ = pipeline.append(first_, "videoflip", {{"video-direction", "auto"}});
  addProbe(video_, "src", GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, dropOrientation);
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
  GstElement* next = nullptr;
  if (media == "video/x-raw" && !hasVideo_.exchange(true)) next = first_;
  if (media == "audio/x-raw" && audioSink_) next = audioSink_();
  if (next == nullptr) {
    next = pipeline_.add("fakesink", {{"async", "false"}});
    gst_element_sync_state_with_parent(next);
  }
  watch(pad);
  if (!gst_element_link_pads(decoder, GST_OBJECT_NAME(pad), next, "sink")) {
    throw Error("Cannot take the " + media + " track of " + quote(input_) + ".");
  }
}

void Source::watch(GstPad* pad) {
  addProbe(pad, GST_PAD_PROBE_TYPE_BUFFER, [this, pad](GstPadProbeInfo* info) {
    gint64 time = -1;
    if (promised_ < 0 && gst_pad_query_duration(pad, GST_FORMAT_TIME, &time)) promised_ = time;
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    const EventRef event(gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0));
    if (!event || !GST_BUFFER_PTS_IS_VALID(buffer)) return GST_PAD_PROBE_OK;
    const GstSegment* segment = nullptr;
    gst_event_parse_segment(event.get(), &segment);
    const GstClockTime end =
        GST_BUFFER_PTS(buffer) +
        (GST_BUFFER_DURATION_IS_VALID(buffer) ? GST_BUFFER_DURATION(buffer) : 0);
    time = GST_CLOCK_DIFF(segment->start, end) + static_cast<gint64>(segment->time);
    for (gint64 seen = reached_; seen < time && !reached_.compare_exchange_weak(seen, time);) {
    }
    return GST_PAD_PROBE_OK;
  });
}

void Source::checkComplete() const {
  if (!exactDuration_ || reached_ + kDurationSlack >= promised_) return;
  throw Error(quote(input_) + " is truncated: it ends after " +
              std::to_string(reached_ / GST_MSECOND) + " of its " +
              std::to_string(promised_ / GST_MSECOND) + " ms.");
}

}  // namespace govos
