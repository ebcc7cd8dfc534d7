#include "media/still.h"

#include <gdk-pixbuf/gdk-pixbuf.h>

namespace govos {

cv::Mat RgbReader::read(GstSample* sample, const VideoTags* tags) {
  FrameRef frame =
      toFrame(sample, tags != nullptr ? *tags : tagsOf(parseCaps(gst_sample_get_caps(sample))));
  const Layout rgb{
      AV_PIX_FMT_RGB24, {frame->width, frame->height}, AVCOL_RANGE_JPEG, AVCOL_SPC_RGB};
  frame = converter_.convert(std::move(frame), rgb);
  return cv::Mat(frame->height, frame->width, CV_8UC3, frame->data[0], frame->linesize[0]).clone();
}

double pixelShapeOf(GstSample* sample) {
  const GstVideoInfo info = parseCaps(gst_sample_get_caps(sample));
  return info.par_n > 0 ? static_cast<double>(info.par_n) / info.par_d : 1;
}

void writeStill(const cv::Mat& rgb, StillFormat format, Channel& channel) {
  const Owned<GdkPixbuf, g_object_unref> picture(
      gdk_pixbuf_new_from_data(rgb.data, GDK_COLORSPACE_RGB, FALSE, 8, rgb.cols, rgb.rows,
                               static_cast<int>(rgb.step), nullptr, nullptr));
  const bool jpeg = format == StillFormat::Jpeg;
  gchar* bytes = nullptr;
  gsize size = 0;
  GError* raw = nullptr;
  gdk_pixbuf_save_to_buffer(picture.get(), &bytes, &size, jpeg ? "jpeg" : "png", &raw,
                            jpeg ? "quality" : "compression", jpeg ? "90" : "6", nullptr);
  const Text owned(bytes);
  if (const Owned<GError, g_error_free> error{raw})
    throw Error(std::string(kCannotWrite) + ": " + error->message);
  channel.write(std::string_view(bytes, size));
}

}  // namespace govos
