// How many cameras one process holds at 720p and 5 frames a second, beside OpenCV's MOG2 element.
#include <cstdio>

#include "benchmarks.h"
#include "networks/networks.h"
#include "segment/destination.h"

namespace govos::bench {

void compareRecorders(const Clips& clips) {
  constexpr int kCameras = 4;
  constexpr int kRate = 5;
  const Networks held({.threads = 1}, {});
  const Destination scratch(fs::temp_directory_path() / "govos-recorder", true);
  const fs::path file = scratch.draft() / "camera.mp4";
  LaunchLine recording(
      "filesrc name=in ! decodebin ! videorate ! videoscale ! "
      "video/x-raw,width=1280,height=720,pixel-aspect-ratio=1/1,framerate=5/1 ! "
      "x264enc pass=qual quantizer=23 speed-preset=veryfast ! mp4mux ! filesink name=out");
  setProperty(recording["in"], "location", clips[0]);
  setProperty(recording["out"], "location", file);
  recording.run();

  std::printf("\n%-28s %9s %9s\n", "720p at 5 frames a second", "ms/frame", "cameras");
  for (const auto& [name, elements] :
       {std::pair("MOG2", "videoconvert ! segmentation method=mog2"),
        {"default", "govosflow threads=1 ! govos threads=1"},
        {"appearance=none", "govosflow threads=1 ! govos threads=1 appearance=none"}}) {
    std::string line;
    for (int k = 0; k < kCameras; ++k) {
      line += "filesrc name=in" + std::to_string(k) + " ! decodebin ! " + elements +
              " ! fakesink name=out" + std::to_string(k) + " ";
    }
    std::atomic<long> frames = 0;
    LaunchLine pipeline(line);
    for (int k = 0; k < kCameras; ++k) {
      setProperty(pipeline[("in" + std::to_string(k)).c_str()], "location", file);
      addProbe(pipeline[("out" + std::to_string(k)).c_str()], "sink", GST_PAD_PROBE_TYPE_BUFFER,
               [&frames](GstPadProbeInfo*) {
                 ++frames;
                 return GST_PAD_PROBE_OK;
               });
    }
    const double seconds = secondsOf([&] { pipeline.run(); });
    const double each = seconds / static_cast<double>(frames);
    std::printf("%-28s %9.1f %9.1f\n", name, 1e3 * each, 1 / (kRate * each));
  }
}

}  // namespace govos::bench
