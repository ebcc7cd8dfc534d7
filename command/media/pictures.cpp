#include "media/pictures.h"

#include <gdk-pixbuf/gdk-pixbuf.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "media/deep_picture.h"
#include "media/picture_order.h"
#include "video.h"

namespace govos {
namespace {

constexpr const char* kNumerals = "0123456789";

struct PictureFeed {
  int count;
  double rate;
  std::function<cv::Mat(int)> picture;
  int next = 0;

  void operator()(GstAppSrc* source) {
    if (next == count) {
      gst_app_src_end_of_stream(source);
      return;
    }
    const int index = next++;
    const cv::Mat pixels = picture(index);
    const SampleRef sample = toSample(pixels.empty() ? cv::Mat::zeros(1, 1, CV_8U) : pixels);
    const CapsRef caps(gst_caps_copy(gst_sample_get_caps(sample.get())));
    GstBuffer* buffer =
        pixels.empty() ? gst_buffer_new() : gst_buffer_copy(gst_sample_get_buffer(sample.get()));
    if (rate > 0) {
      int frames = 0;
      int seconds = 0;
      gst_util_double_to_fraction(rate, &frames, &seconds);
      gst_caps_set_simple(caps.get(), "framerate", GST_TYPE_FRACTION, frames, seconds, nullptr);
      const auto startOf = [&](int i) {
        return gst_util_uint64_scale_int(i * GST_SECOND, seconds, frames);
      };
      GST_BUFFER_PTS(buffer) = startOf(index);
      GST_BUFFER_DURATION(buffer) = startOf(index + 1) - startOf(index);
    }
    gst_app_src_set_caps(source, caps.get());
    gst_app_src_push_buffer(source, buffer);
  }
};

}  // namespace

std::string endingOf(const fs::path& path) {
  return Text(g_ascii_strdown(path.extension().c_str(), -1)).get();
}

std::vector<fs::path> listPictures(const fs::path& folder) {
  const std::set<std::string> endings{".png",  ".jpg", ".jpeg", ".bmp", ".tif",
                                      ".tiff", ".ppm", ".pgm",  ".dpx", ".exr"};
  std::vector<fs::path> files;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const fs::path& path = entry.path();
    if (path.filename().string()[0] != '.' && endings.contains(endingOf(path)))
      files.push_back(path);
  }
  if (error) throw Error("Cannot read the folder " + quote(folder) + ": " + error.message() + ".");
  if (files.empty()) throw Error("The folder " + quote(folder) + " has no pictures.");
  if (const std::string doubt = sortPictures(files); !doubt.empty()) warn(doubt);
  const auto twin =
      std::adjacent_find(files.begin(), files.end(),
                         [](const fs::path& a, const fs::path& b) { return a.stem() == b.stem(); });
  if (twin != files.end())
    throw Error(quote(twin[0]) + " and " + quote(twin[1]) + " are the same frame.");
  return files;
}

std::optional<int> numberIn(const fs::path& file) {
  const std::string name = file.stem();
  const std::size_t last = name.find_last_of(kNumerals);
  if (last == std::string::npos) return std::nullopt;
  int number = 0;
  const char* first = name.data() + (name.find_last_not_of(kNumerals, last) + 1);
  if (std::from_chars(first, name.data() + last + 1, number).ec != std::errc()) return std::nullopt;
  return number;
}

cv::Mat readPicture(const fs::path& file) {
  if (endingOf(file) == ".dpx" || endingOf(file) == ".exr") {
    cv::Mat bytes;
    readDeepPicture(file).convertTo(bytes, CV_8U, 255.0 / 65535);
    return bytes;
  }
  GError* raw = nullptr;
  const Owned<GdkPixbuf, g_object_unref> stored(gdk_pixbuf_new_from_file(file.c_str(), &raw));
  const Owned<GError, g_error_free> error(raw);
  if (!stored)
    throw Error("Cannot read the picture " + quote(file) + ": " +
                (error ? error->message : "unknown fault"));
  const Owned<GdkPixbuf, g_object_unref> upright(
      gdk_pixbuf_apply_embedded_orientation(stored.get()));
  const cv::Mat pixels(gdk_pixbuf_get_height(upright.get()), gdk_pixbuf_get_width(upright.get()),
                       CV_8UC(gdk_pixbuf_get_n_channels(upright.get())),
                       gdk_pixbuf_get_pixels(upright.get()),
                       gdk_pixbuf_get_rowstride(upright.get()));
  return pixels.clone();
}

cv::Mat withoutAlpha(const cv::Mat& picture) {
  cv::Mat rgb(picture.size(), CV_8UC3);
  cv::mixChannels(picture, rgb, std::vector{0, 0, 1, 1, 2, 2});
  return rgb;
}

SampleRef toSample(const cv::Mat& picture, int framesPerSecond) {
  GstVideoInfo info;
  gst_video_info_set_format(&info,
                            picture.depth() == CV_16U ? GST_VIDEO_FORMAT_RGBA64_LE
                            : picture.channels() == 1 ? GST_VIDEO_FORMAT_GRAY8
                            : picture.channels() == 3 ? GST_VIDEO_FORMAT_RGB
                                                      : GST_VIDEO_FORMAT_RGBA,
                            picture.cols, picture.rows);
  info.fps_n = framesPerSecond;
  const BufferRef buffer(gst_buffer_new_allocate(nullptr, info.size, nullptr));
  gst_buffer_memset(buffer.get(), 0, 0, info.size);
  picture.copyTo(cv::Mat(picture.size(), picture.type(),
                         MappedFrame(info, buffer.get(), GST_MAP_WRITE).pixels().data,
                         info.stride[0]));
  return SampleRef(
      gst_sample_new(buffer.get(), CapsRef(gst_video_info_to_caps(&info)).get(), nullptr, nullptr));
}

GstElement* addPictureSource(Pipeline& pipeline, int count, double framesPerSecond,
                             std::function<cv::Mat(int)> picture) {
  return pipeline.addProducer(PictureFeed{count, framesPerSecond, std::move(picture)});
}

std::vector<fs::path> alignMasks(const std::vector<fs::path>& masks,
                                 const std::vector<fs::path>& frames) {
  constexpr int kMostFrames = 10'000'000;
  std::map<fs::path, fs::path> byName;
  for (const fs::path& mask : masks) byName[mask.stem()] = mask;
  std::vector<fs::path> aligned;
  std::size_t matched = 0;
  for (const fs::path& frame : frames) {
    const auto found = byName.find(frame.stem());
    aligned.push_back(found != byName.end() ? found->second : fs::path());
    matched += found != byName.end() ? 1 : 0;
  }
  if (matched > 0) return aligned;

  const int origin = numberIn(masks.front()) == 1 ? 1 : 0;
  aligned.clear();
  for (const fs::path& mask : masks) {
    const int index = numberIn(mask).value_or(-1) - origin;
    if (index < static_cast<int>(aligned.size()) || index > kMostFrames) {
      throw Error("Cannot tell which frame " + quote(mask) +
                  " belongs to. Name masks by frame number.");
    }
    aligned.resize(index);
    aligned.push_back(mask);
  }
  return aligned;
}

}  // namespace govos
