// Times OpenCV's DIS beside our flow, each on one thread, and writes OpenCV's fields as
// FOLDER/NAME/FROM_TO.flo for `govos eval` to score.
#include <cstdio>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include "clips.h"
#include "flow/frame_pattern.h"

int main(int argc, char** argv) try {
  using namespace govos;
  if (argc < 3) throw Error("Usage: govos-opencv-flow FOLDER VIDEO...");
  initGStreamer();
  cv::setNumThreads(1);
  // At twice the grid's size and without variational refinement, which is its best trade here.
  const auto dis = cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_ULTRAFAST);
  dis->setFinestScale(1);
  double ours = 0;
  double theirs = 0;
  double frames = 0;
  for (const fs::path& file : bench::clipsFrom(argc - 2, argv + 2)) {
    const bench::DecodedClip clip(file);
    FlowEstimator estimator(Preset::Balanced, 1);
    Engine engine({.threads = 1});
    ours += clip.play(estimator, engine);
    frames += clip.count();

    const fs::path folder = argv[1] / file.stem();
    fs::create_directories(folder);
    const Size field = estimator.fieldSize();
    std::array<cv::Mat, 2> lumas;
    for (int i = 0; i < clip.count(); ++i) {
      const Picture& picture = clip.picture(i);
      const cv::Mat luma(picture.region.height, picture.region.width, CV_8U,
                         const_cast<std::uint8_t*>(picture.components[0].data),
                         picture.components[0].rowStride);
      theirs += bench::secondsOf([&] {
        cv::resize(luma, lumas[i % 2], {2 * field.width, 2 * field.height}, 0, 0, cv::INTER_AREA);
      });
      for (const int from : {i - 1, i}) {
        if (i == 0) break;
        cv::Mat flow;
        theirs += bench::secondsOf([&] { dis->calc(lumas[from % 2], lumas[1 - from % 2], flow); });
        cv::resize(flow / 2, flow, {field.width, field.height}, 0, 0, cv::INTER_AREA);
        const fs::path name = folder / FramePattern("%05d_%05d.flo").name(from, 2 * i - 1 - from);
        if (!cv::writeOpticalFlow(name, flow)) throw Error("Cannot write " + quote(name) + ".");
      }
    }
  }
  std::printf("Both fields, ms/frame: ours %.2f, OpenCV %.2f (%.1f times as long)\n",
              1e3 * ours / frames, 1e3 * theirs / frames, theirs / ours);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
