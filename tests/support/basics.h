// What the tests of the core need too. It is without GStreamer.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "demo/scene.h"
#include "eval/metrics.h"

namespace govos::test {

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

/// The share of a mask that is the object.
double coverage(const cv::Mat& mask);

void writeFlo(const std::filesystem::path& file, const cv::Mat& flow);

/// An empty folder, for as long as this lives.
class Scratch {
 public:
  Scratch() {
    std::string name = std::filesystem::temp_directory_path() / "govos-test-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("Cannot make " + name);
    path_ = name;
  }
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
