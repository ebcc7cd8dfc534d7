// Wall and processor time of whole pipelines, decoding included, against OpenCV's MOG2 element.
#include <cstdio>
#include <fstream>

#include "benchmarks.h"
#include "networks/networks.h"
#include "segment/destination.h"
#include "segment/segment.h"

namespace govos::bench {
namespace {

struct Row {
  const char* name;
  const char* line;  // Null for the command.
  double seconds = 0;
  double processor = 0;
};

constexpr const char* kMog2 = "videoconvert ! segmentation method=mog2";

double timeLine(const fs::path& clip, const std::string& elements, long& frames) {
  LaunchLine pipeline("filesrc name=in ! decodebin ! " + elements + " ! fakesink name=out");
  setProperty(pipeline["in"], "location", clip);
  addProbe(pipeline["out"], "sink", GST_PAD_PROBE_TYPE_BUFFER, [&frames](GstPadProbeInfo*) {
    ++frames;
    return GST_PAD_PROBE_OK;
  });
  return secondsOf([&] { pipeline.run(); });
}

double timeCommand(const fs::path& clip, long& frames) {
  const Destination scratch(fs::temp_directory_path() / "govos-lines", true);
  const fs::path lines = scratch.draft() / "result.jsonl";
  const double seconds = secondsOf([&] { segment({.input = clip, .outputs = {lines}}); });
  std::ifstream text(lines);
  frames += std::count(std::istreambuf_iterator<char>(text), {}, '\n');
  return seconds;
}

/// RGB.
cv::Mat firstPictureOf(const fs::path& clip, cv::Size size) {
  LaunchLine pipeline(
      "filesrc name=in ! decodebin ! videoconvert ! videoscale add-borders=false ! "
      "video/x-raw,format=RGB,width=" +
      std::to_string(size.width) + ",height=" + std::to_string(size.height) +
      " ! identity name=out");
  setProperty(pipeline["in"], "location", clip);
  cv::Mat picture;
  pipeline.appendConsumer(pipeline["out"], [&](GstSample* sample) {
    if (!picture.empty()) return;
    picture.create(size, CV_8UC3);
    gst_buffer_extract(gst_sample_get_buffer(sample), 0, picture.data, 3 * picture.total());
  });
  pipeline.run();
  return picture;
}

/// The rows take turns on each clip, so that a change in the machine's speed falls on all alike.
void compare(const char* title, const Clips& clips, std::vector<Row> rows) {
  const Networks held({.preset = Preset::Quality}, {});  // Loading is timed by the section memory.
  long frames = 0;
  timeLine(clips[0], rows[0].line, frames);  // Loads the plugins.
  frames = 0;
  for (const fs::path& clip : clips) {
    for (Row& row : rows) {
      const double before = processorSeconds();
      row.seconds +=
          row.line != nullptr ? timeLine(clip, row.line, frames) : timeCommand(clip, frames);
      row.processor += processorSeconds() - before;
    }
  }
  const double each = 1e3 * static_cast<double>(rows.size()) / static_cast<double>(frames);
  std::printf("\n%-36s %9s %9s %14s %9s\n", title, "ms/frame", "of MOG2", "processor, ms",
              "of MOG2");
  for (const Row& row : rows) {
    std::printf("%-36s %9.2f %9.2f %14.2f %9.2f\n", row.name, each * row.seconds,
                row.seconds / rows[0].seconds, each * row.processor,
                row.processor / rows[0].processor);
  }
}

}  // namespace

void compareIdle(const Clips& clips) {
  constexpr int kFrames = 500;
  constexpr int kRate = 25;
  constexpr double kNoise = 4;  // Levels.
  const Destination scratch(fs::temp_directory_path() / "govos-idle", true);
  const fs::path file = scratch.draft() / "empty.mp4";
  const cv::Mat scene = firstPictureOf(clips[0], {1280, 720});
  LaunchLine recording(
      "videoconvert name=in ! video/x-raw,format=I420 ! x264enc pass=qual quantizer=23 "
      "bitrate=100000 speed-preset=veryfast key-int-max=50 ! mp4mux ! filesink name=out");
  setProperty(recording["out"], "location", file);
  const auto noisy = [&](int frame) {
    cv::Mat noise(scene.size(), CV_16SC3);
    cv::RNG(frame + 1).fill(noise, cv::RNG::NORMAL, 0, kNoise);
    cv::Mat picture;
    cv::add(scene, noise, picture, cv::noArray(), CV_8U);
    return picture;
  };
  link(addPictureSource(recording, kFrames, kRate, noisy), recording["in"]);
  recording.run();
  compare("An empty scene at 720p", {file},
          {{"MOG2", kMog2},
           {"default", "govosflow ! govos"},
           {"appearance=none", "govosflow ! govos appearance=none"},
           {"decoding alone", "identity"}});
}

void compareBest(const Clips& clips) {
  compare("With SAM", clips,
          {{"MOG2", kMog2},
           {"preset=best, whole shot", "govosflow preset=best ! govos preset=best lookahead=-1"}});
}

void comparePipelines(const Clips& clips) {
  compare("As they are", clips,
          {{"MOG2", kMog2},
           {"default", "govosflow ! govos"},
           {"appearance=none", "govosflow ! govos appearance=none"},
           {"govos segment, to .jsonl", nullptr},
           {"preset=fast", "govosflow preset=fast ! govos preset=fast"},
           {"preset=quality", "govosflow preset=quality ! govos preset=quality"},
           {"spectral", "govosflow ! govos method=spectral"},
           {"spectral, whole shot, quality flow",
            "govosflow preset=quality ! govos method=spectral lookahead=-1"},
           {"decoding alone", "identity"}});

  constexpr std::size_t kMostScaled = 4;
  const Destination scratch(fs::temp_directory_path() / "govos-1080p", true);
  Clips scaled;
  for (const fs::path& clip : std::span(clips).first(std::min(clips.size(), kMostScaled))) {
    LaunchLine pipeline(
        "filesrc name=in ! decodebin ! videoscale ! video/x-raw,width=1920,height=1080 ! "
        "x264enc pass=qual quantizer=20 bitrate=100000 speed-preset=veryfast ! mp4mux ! "
        "filesink name=out");
    setProperty(pipeline["in"], "location", clip);
    setProperty(pipeline["out"], "location",
                scaled.emplace_back(scratch.draft() / std::to_string(scaled.size())));
    pipeline.run();
  }
  compare("The first four at 1080p", scaled,
          {{"MOG2", kMog2},
           {"default, output=alpha", "govosflow ! govos output=alpha"},
           {"decoding alone", "identity"}});
}

}  // namespace govos::bench
