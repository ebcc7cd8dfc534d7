#include "media/source.h"

#include "guard.h"
#include "media/container.h"

namespace govos {
namespace {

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
  const Text local(g_filename_from_uri(input.c_str(), nullptr, nullptr));
  checkNotTruncated(local ? local.get() : input);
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
  decode(pipeline, pipeline.append(bytes, "decodebin"));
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
  if (!gst_element_link_pads(decoder, GST_OBJECT_NAME(pad), next, "sink")) {
    throw Error("Cannot take the " + media + " track of " + quote(input_) + ".");
  }
}

}  // namespace govos
