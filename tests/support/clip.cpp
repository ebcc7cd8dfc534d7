#include "clip.h"

#include "govos/meta.h"
#include "video.h"

namespace govos::test {
namespace {

void convert(const MappedFrame& from, const MappedFrame& to) {
  const Owned<GstVideoConverter, gst_video_converter_free> converter(
      gst_video_converter_new(&from.frame()->info, &to.frame()->info, nullptr));
  gst_video_converter_frame(converter.get(), from.frame(), to.frame());
}

/// A buffer around a picture's own memory, and its description, which is like `other`'s.
BufferRef wrap(const cv::Mat& picture, const GstVideoInfo& other, GstVideoInfo& info) {
  const GstVideoFormat format = picture.channels() == 1   ? GST_VIDEO_FORMAT_GRAY8
                                : picture.channels() == 3 ? GST_VIDEO_FORMAT_RGB
                                                          : GST_VIDEO_FORMAT_RGBA;
  gst_video_info_set_format(&info, format, picture.cols, picture.rows);
  info.fps_n = other.fps_n;
  info.fps_d = other.fps_d;
  info.interlace_mode = other.interlace_mode;
  info.stride[0] = static_cast<int>(picture.step);
  info.size = picture.dataend - picture.data;
  return BufferRef(
      gst_buffer_new_wrapped_full({}, picture.data, info.size, 0, info.size, nullptr, nullptr));
}

}  // namespace

CapsRef capsFor(cv::Size size, const std::string& format, const std::string& fields) {
  const std::string text =
      "video/x-raw, framerate=25/1, format=" + format + ", width=" + std::to_string(size.width) +
      ", height=" + std::to_string(size.height) + (fields.empty() ? "" : ", " + fields);
  return CapsRef(gst_caps_from_string(text.c_str()));
}

std::vector<std::string> everyFormat() {
  const ObjectRef<GstElement> element(
      GST_ELEMENT(gst_object_ref_sink(gst_element_factory_make("govos", nullptr))));
  GstCaps* caps = GST_PAD_TEMPLATE_CAPS(gst_element_get_pad_template(element.get(), "sink"));
  const GValue* list = gst_structure_get_value(gst_caps_get_structure(caps, 0), "format");
  std::vector<std::string> names;
  for (guint i = 0; i < gst_value_list_get_size(list); ++i)
    names.emplace_back(g_value_get_string(gst_value_list_get_value(list, i)));
  return names;
}

BufferRef toBuffer(const cv::Mat& picture, const GstCaps* caps, int index) {
  const GstVideoInfo info = parseCaps(caps);
  BufferRef buffer(gst_buffer_new_allocate(nullptr, info.size, nullptr));
  gst_buffer_memset(buffer.get(), 0, 0, info.size);
  GstVideoInfo wrapped;
  const BufferRef source = wrap(picture, info, wrapped);
  convert(MappedFrame(wrapped, source.get()), MappedFrame(info, buffer.get(), GST_MAP_WRITE));
  GST_BUFFER_PTS(buffer.get()) = index * kFrame;
  GST_BUFFER_DURATION(buffer.get()) = kFrame;
  return buffer;
}

cv::Mat toRgba(GstBuffer* buffer, const GstCaps* caps) {
  const GstVideoInfo info = parseCaps(caps);
  cv::Mat picture(info.height, info.width, CV_8UC4);
  GstVideoInfo wrapped;
  const BufferRef target = wrap(picture, info, wrapped);
  convert(MappedFrame(info, buffer), MappedFrame(wrapped, target.get(), GST_MAP_WRITE));
  return picture;
}

cv::Mat softMaskOf(GstBuffer* buffer) {
  GovosMask found{};
  if (!govos_buffer_get_mask(buffer, &found)) throw Error("The buffer has no mask meta.");
  const MappedFrame frame(found.mask);
  const MaskView view = frame.pixels();
  return cv::Mat(view.size.height, view.size.width, CV_8U, view.data, view.stride).clone();
}

cv::Mat maskOf(GstBuffer* buffer) {
  return softMaskOf(buffer) > 127;
}

std::vector<std::uint8_t> bytesOf(GstBuffer* buffer) {
  std::vector<std::uint8_t> bytes(gst_buffer_get_size(buffer));
  gst_buffer_extract(buffer, 0, bytes.data(), bytes.size());
  return bytes;
}

}  // namespace govos::test
