// What the benchmarks run on.
#pragma once

#include <chrono>
#include <ctime>
#include <memory>

#include "govos/engine.h"
#include "govos/flow.h"
#include "launch_line.h"
#include "media/pictures.h"
#include "video.h"

namespace govos::bench {

using Clips = std::vector<fs::path>;

/// The files named on the command line, or else the generated clip, written to a temporary file.
Clips clipsFrom(int count, char** names);

template <typename Work>
double secondsOf(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Of all the process's threads, so far.
inline double processorSeconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

/// A clip's frames in memory, so that decoding is left out of a measurement.
class DecodedClip {
 public:
  explicit DecodedClip(const fs::path& file);

  [[nodiscard]] int count() const { return static_cast<int>(frames_.size()); }
  [[nodiscard]] const Picture& picture(int index) const { return frames_[index]->picture(); }

  [[nodiscard]] GstVideoFrame* frame(int index) const { return frames_[index]->frame(); }

  /// Takes every frame through both. Returns the seconds that the flow took, and may keep the
  /// masks.
  double play(FlowEstimator& estimator, Engine& engine,
              std::vector<cv::Mat>* masks = nullptr) const;

 private:
  std::vector<BufferRef> buffers_;
  std::vector<std::unique_ptr<MappedFrame>> frames_;
};

}  // namespace govos::bench
