// preset=quality beside what people use today: U²-Net-P alone, at 320x320, on every frame.
#include <cstdio>
#include <opencv2/imgproc.hpp>

#include "appearance/models.h"
#include "benchmarks.h"
#include "eval/metrics.h"
#include "flow/frame_pattern.h"
#include "image/picture_reader.h"
#include "media/mask_file.h"

namespace govos::bench {
namespace {

constexpr int kThreads = 2;
constexpr int kScoredFrames = 16;  // Of each clip, since the peer is slow.

struct Rival {
  const char* name;
  double seconds = 0;
  double timed = 0;
  std::array<double, 3> scores{};
  std::vector<cv::Mat> masks;
};

/// Each thread takes frames of its own, which is the runtime's best use of them.
void runPeer(const Saliency& network, const DecodedClip& clip, int count, Rival& row) {
  row.masks.assign(count, {});
  row.timed += count;
  row.seconds += secondsOf([&] {
    ThreadPool(kThreads).run(count, [&](int i) {
      ThreadPool alone(1);
      Saliency::Run run;
      Tensor& rgb = run.picture;
      rgb.resize(3, {320, 320});
      PictureReader().readRgb(clip.picture(i), rgb.size,
                              {rgb.channel(0), rgb.channel(1), rgb.channel(2)}, alone);
      network.run(run);
      cv::Mat chance;
      const Rect region = clip.picture(i).region;
      cv::resize(cv::Mat(320, 320, CV_32F, run.chance.data()), chance,
                 {region.width, region.height});
      cv::normalize(chance, chance, 0, 1, cv::NORM_MINMAX);  // As its authors do.
      row.masks[i] = chance > 0.5;
    });
  });
}

void runOurs(const DecodedClip& clip, Rival& row) {
  FlowEstimator estimator(Preset::Quality, kThreads);
  Engine engine({.preset = Preset::Quality, .threads = kThreads});
  row.masks.clear();
  row.timed += clip.count();
  row.seconds += secondsOf([&] { clip.play(estimator, engine, &row.masks); });
}

}  // namespace

void comparePeer(const Clips& clips) {
  const auto network = openSaliency({});
  std::array rows{Rival{"U2-Net-P on every frame"}, Rival{"preset=quality"}};
  double scored = 0;
  for (const fs::path& file : clips) {
    const DecodedClip clip(file);
    const int count = std::min(clip.count(), kScoredFrames);
    runPeer(*network, clip, count, rows[0]);
    runOurs(clip, rows[1]);
    FlowEstimator estimator;
    for (int i = 0; i < count; ++i) {
      const fs::path truthFile =
          file.parent_path() / ".." / "masks" / file.stem() / FramePattern("%05d.png").name(i, 0);
      if (!estimator.push(clip.picture(i)) || !fs::exists(truthFile)) continue;
      cv::Mat forward(estimator.fieldSize().height, estimator.fieldSize().width, CV_32FC2);
      cv::Mat backward = forward.clone();
      estimator.estimate(forward.ptr<float>(), backward.ptr<float>());
      cv::Mat truth;
      cv::resize(readMaskFile(truthFile).mask > 127, truth, rows[0].masks[i].size(), 0, 0,
                 cv::INTER_NEAREST);
      ++scored;
      for (Rival& row : rows) {
        row.scores[0] += regionSimilarity(row.masks[i], truth);
        row.scores[1] += boundarySimilarity(row.masks[i], truth);
        row.scores[2] += steadiness(row.masks[i], row.masks[i - 1], backward);
      }
    }
  }
  std::printf("\n%-26s %9s %9s %7s %7s %7s\n", "Two threads", "ms/frame", "of peer", "J", "F",
              "Steady");
  for (const Rival& row : rows) {
    const double each = row.seconds / row.timed;
    std::printf("%-26s %9.1f %9.3f", row.name, 1e3 * each, each * rows[0].timed / rows[0].seconds);
    for (const double score : row.scores)
      scored > 0 ? std::printf(" %7.1f", 100 * score / scored) : std::printf(" %7s", "-");
    std::printf("\n");
  }
}

}  // namespace govos::bench
