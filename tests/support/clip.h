// Generated video as GStreamer buffers, and masks back from them.
#pragma once

#include <gst/video/video.h>

#include <filesystem>
#include <string>

#include "demo/scene.h"
#include "eval/metrics.h"
#include "refs.h"

namespace govos::test {

inline constexpr GstClockTime kFrame = GST_SECOND / 25;
/// For tests that don't look at the mask's quality, and ones that do.
inline const cv::Size kTiny{64, 36};
inline const cv::Size kSmall{176, 100};

inline const Scene& tinyScene() {
  static const Scene kScene({.size = kTiny});
  return kScene;
}
inline const Scene& smallScene() {
  static const Scene kScene({.size = kSmall});
  return kScene;
}

/// At 25 frames a second. `fields` adds to the caps, or overrides them.
CapsRef capsFor(cv::Size size, const std::string& format = "I420", const std::string& fields = "");

/// Those that the elements take.
std::vector<std::string> everyFormat();

/// An RGB, RGBA or grey picture as frame number `index` of a stream with those caps.
BufferRef toBuffer(const cv::Mat& picture, const GstCaps* caps, int index);
cv::Mat toRgba(GstBuffer* buffer, const GstCaps* caps);

/// The mask meta's pixels: as they are, and as 0 or 255.
cv::Mat softMaskOf(GstBuffer* buffer);
cv::Mat maskOf(GstBuffer* buffer);

std::vector<std::uint8_t> bytesOf(GstBuffer* buffer);

/// The share of a mask that is the object.
double coverage(const cv::Mat& mask);

void writeFlo(const std::filesystem::path& file, const cv::Mat& flow);

/// An empty folder, for as long as this lives.
class Scratch {
 public:
  Scratch() : path_(Text(g_dir_make_tmp("govos-test-XXXXXX", nullptr)).get()) {}
  ~Scratch() { std::filesystem::remove_all(path_); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

/// The text of the Error that `action` throws, or "no error".
template <typename Action>
std::string errorOf(const Action& action) {
  try {
    action();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace govos::test
