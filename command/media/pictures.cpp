#include "media/pictures.h"

#include <gdk-pixbuf/gdk-pixbuf.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "guard.h"
#include "image/mask_reader.h"
#include "video.h"

namespace govos {
namespace {

constexpr const char* kDigits = "0123456789";

struct PictureFeed {
  int count;
  double rate;
  std::function<cv::Mat(int)> picture;
  int next = 0;

  void push(GstAppSrc* source) {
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

std::string quote(const fs::path& path) {
  return std::string(1, '"').append(path).append(1, '"');
}

std::string endingOf(const fs::path& path) {
  return Text(g_ascii_strdown(path.extension().c_str(), -1)).get();
}

bool naturalLess(const std::string& a, const std::string& b) {
  const auto keyOf = [](const std::string& name) {
    constexpr std::size_t kWidth = 24;
    std::string key;
    for (std::size_t i = 0; i < name.size();) {
      const std::size_t digits = std::min(name.find_first_not_of(kDigits, i), name.size()) - i;
      if (digits == 0) {
        key += g_ascii_tolower(name[i++]);
        continue;
      }
      key.append(kWidth - std::min(digits, kWidth), '0').append(name, i, digits);
      i += digits;
    }
    return std::pair{key, name};
  };
  return keyOf(a) < keyOf(b);
}

std::vector<fs::path> listPictures(const fs::path& folder) {
  const std::set<std::string> endings{".png", ".jpg",  ".jpeg", ".bmp",
                                      ".tif", ".tiff", ".ppm",  ".pgm"};
  std::vector<fs::path> files;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const fs::path& path = entry.path();
    if (path.filename().string()[0] != '.' && endings.contains(endingOf(path)))
      files.push_back(path);
  }
  if (error) throw Error("Cannot read the folder " + quote(folder) + ": " + error.message() + ".");
  if (files.empty()) throw Error("The folder " + quote(folder) + " has no pictures.");
  std::sort(files.begin(), files.end(),
            [](const fs::path& a, const fs::path& b) { return naturalLess(a.stem(), b.stem()); });
  const auto twin =
      std::adjacent_find(files.begin(), files.end(),
                         [](const fs::path& a, const fs::path& b) { return a.stem() == b.stem(); });
  if (twin != files.end())
    throw Error(quote(twin[0]) + " and " + quote(twin[1]) + " are the same frame.");
  return files;
}

std::optional<int> numberIn(const fs::path& file) {
  const std::string name = file.stem();
  const std::size_t last = name.find_last_of(kDigits);
  if (last == std::string::npos) return std::nullopt;
  int number = 0;
  const char* first = name.data() + (name.find_last_not_of(kDigits, last) + 1);
  if (std::from_chars(first, name.data() + last + 1, number).ec != std::errc()) return std::nullopt;
  return number;
}

cv::Mat readPicture(const fs::path& file) {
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
  if (pixels.channels() == 3) return pixels.clone();
  cv::Mat rgb(pixels.size(), CV_8UC3);
  cv::mixChannels(pixels, rgb, std::vector{0, 0, 1, 1, 2, 2});
  return rgb;
}

cv::Mat readMaskFile(const fs::path& file) {
  const cv::Mat rgb = readPicture(file);
  std::array<cv::Mat, 3> planes;
  cv::split(rgb, planes.data());
  const bool grey =
      cv::norm(planes[0], planes[1], cv::NORM_INF) + cv::norm(planes[0], planes[2], cv::NORM_INF) ==
      0;
  Picture picture;
  picture.model = grey ? ColourModel::Grey : ColourModel::Rgb;
  picture.region = {0, 0, rgb.cols, rgb.rows};
  for (int c = 0; c < 3; ++c) picture.components[c] = {planes[c].data, rgb.cols};
  cv::Mat mask(rgb.size(), CV_8U);
  readMask(picture, {mask.data, mask.cols, picture.region.size()});
  return mask;
}

SampleRef toSample(const cv::Mat& picture, int framesPerSecond) {
  GstVideoInfo info;
  gst_video_info_set_format(&info,
                            picture.channels() == 1 ? GST_VIDEO_FORMAT_GRAY8 : GST_VIDEO_FORMAT_RGB,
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
  GstElement* source = pipeline.add("appsrc", {{"format", "time"}});
  if (framesPerSecond > 0) {
    gst_app_src_set_duration(GST_APP_SRC(source),
                             static_cast<GstClockTime>(count / framesPerSecond * GST_SECOND));
  }
  GstAppSrcCallbacks callbacks{};
  callbacks.need_data = [](GstAppSrc* self, guint, gpointer feed) {
    guarded(self, false, [&] {
      static_cast<PictureFeed*>(feed)->push(self);
      return true;
    });
  };
  gst_app_src_set_callbacks(GST_APP_SRC(source), &callbacks,
                            new PictureFeed{count, framesPerSecond, std::move(picture)},
                            [](gpointer feed) { delete static_cast<PictureFeed*>(feed); });
  return source;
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
