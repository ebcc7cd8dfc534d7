// Long streams: memory, and a live source.
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <fstream>
#include <opencv2/imgproc.hpp>

#include "benchmarks.h"
#include "govos/meta.h"
#include "networks/networks.h"

namespace govos::bench {
namespace {

double residentMegabytes() {
  long size = 0;
  long resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return static_cast<double>(resident * sysconf(_SC_PAGESIZE)) / 1e6;
}

constexpr const char* kDisplay = "sync=true qos=true max-lateness=20000000";
constexpr const char* kRecorder = "sync=false";

struct Playback {
  int seconds;
  int rate;
  std::string elements;
  const char* sink;
};

/// Plays a clip to and fro as a camera would deliver it, at 720p.
void playFor(const char* title, const DecodedClip& clip, const Playback& playback) {
  LaunchLine pipeline("videotestsrc name=camera pattern=black is-live=true num-buffers=" +
                      std::to_string(playback.rate * playback.seconds) +
                      " ! video/x-raw,format=I420,width=1280,height=720,framerate=" +
                      std::to_string(playback.rate) + "/1 ! " + playback.elements +
                      " ! fakesink name=out " + playback.sink);
  GstVideoInfo info;
  gst_video_info_set_format(&info, GST_VIDEO_FORMAT_I420, 1280, 720);
  std::vector<BufferRef> frames;
  for (int i = 0; i < clip.count(); ++i) {
    frames.emplace_back(gst_buffer_new_allocate(nullptr, info.size, nullptr));
    GstVideoFrame* source = clip.frame(i);
    GstVideoInfo scaled = info;
    scaled.fps_n = source->info.fps_n;
    scaled.fps_d = source->info.fps_d;
    const Owned<GstVideoConverter, gst_video_converter_free> scaler(
        gst_video_converter_new(&source->info, &scaled, nullptr));
    gst_video_converter_frame(scaler.get(), source,
                              MappedFrame(info, frames.back().get(), GST_MAP_WRITE).frame());
  }
  addProbe(
      pipeline["camera"], "src", GST_PAD_PROBE_TYPE_BUFFER,
      [&, tick = 0](GstPadProbeInfo* probe) mutable {
        const int phase = tick++ % (2 * clip.count());
        gst_video_frame_copy(
            MappedFrame(info, GST_PAD_PROBE_INFO_BUFFER(probe), GST_MAP_WRITE).frame(),
            MappedFrame(info, frames[std::min(phase, 2 * clip.count() - 1 - phase)].get()).frame());
        return GST_PAD_PROBE_OK;
      });

  GstElement* sink = pipeline["out"];
  int arrived = 0;
  int reused = 0;
  int empty = 0;
  GstClockTimeDiff worst = 0;
  addProbe(sink, "sink", GST_PAD_PROBE_TYPE_BUFFER, [&](GstPadProbeInfo* probe) {
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(probe);
    GovosMask mask{};
    reused += govos_buffer_get_mask(buffer, &mask) && mask.reused ? 1 : 0;
    gpointer state = nullptr;
    GovosInstance object{};
    empty += govos_buffer_iterate_instances(buffer, &state, &object) ? 0 : 1;
    ++arrived;
    const GstClockTime now = gst_element_get_current_running_time(sink);
    if (GST_CLOCK_TIME_IS_VALID(now))
      worst = std::max(worst, GST_CLOCK_DIFF(GST_BUFFER_PTS(buffer), now));
    return GST_PAD_PROBE_OK;
  });
  int dropped = 0;
  pipeline.run({[&](GstMessage* message) {
    dropped += GST_MESSAGE_TYPE(message) == GST_MESSAGE_QOS ? 1 : 0;
  }});
  std::printf("%-44s %8d %8d %8d %8d %14.0f\n", title, arrived, dropped, reused, empty,
              static_cast<double>(worst) / GST_MSECOND);
}

/// Of what moves in the clip's first frame, at 720p, as `select` takes it.
std::string firstBoxOf(const DecodedClip& clip) {
  FlowEstimator estimator;
  Engine engine({.lookahead = kWholeShot});
  std::vector<cv::Mat> masks;
  clip.play(estimator, engine, &masks);
  cv::resize(masks[0], masks[0], {1280, 720});
  const cv::Rect box = cv::boundingRect(masks[0]);
  return std::to_string(box.x) + "," + std::to_string(box.y) + "," + std::to_string(box.width) +
         "," + std::to_string(box.height);
}

void watchMemory(const char* preset, int frames) {
  const std::string setting = std::string(" preset=") + preset;
  LaunchLine pipeline("videotestsrc pattern=ball num-buffers=" + std::to_string(frames) +
                      " ! video/x-raw,format=I420,width=1920,height=1080 ! govosflow" + setting +
                      " ! govos" + setting + " ! fakesink name=out");
  const gint64 start = g_get_monotonic_time();
  gint64 first = 0;
  double early = 0;
  double late = 0;
  addProbe(pipeline["out"], "sink", GST_PAD_PROBE_TYPE_BUFFER,
           [&, frame = 0](GstPadProbeInfo*) mutable {
             if (++frame == 1) first = g_get_monotonic_time() - start;
             if (frame == frames / 4) early = residentMegabytes();
             if (frame == frames) late = residentMegabytes();
             return GST_PAD_PROBE_OK;
           });
  pipeline.run();
  std::printf("%s at 1080p: first mask after %.2f s; %.1f MB after %d frames, %.1f MB after %d\n",
              preset, static_cast<double>(first) / G_USEC_PER_SEC, early, frames / 4, late, frames);
}

void watchCameras() {
  constexpr int kMost = 5;
  const Networks held({}, {});
  std::array<double, 2> megabytes{};
  for (const int cameras : {1, kMost}) {
    std::string line;
    for (int k = 0; k < cameras; ++k) {
      line +=
          "videotestsrc pattern=ball num-buffers=200 ! "
          "video/x-raw,format=I420,width=1280,height=720 ! govosflow ! govos ! fakesink ";
    }
    double& most = megabytes[cameras == 1 ? 0 : 1];
    LaunchLine(line).run({.tick = [&] { most = std::max(most, residentMegabytes()); }});
  }
  std::printf("At 720p: %.1f MB for one camera, and %.1f MB for each further one\n", megabytes[0],
              (megabytes[1] - megabytes[0]) / (kMost - 1));
}

}  // namespace

void measureMemory(const Clips& /*clips*/) {
  // Each has a process of its own, since freed memory stays resident.
  for (const auto measure : {+[] { watchMemory("balanced", 2000); },
                             +[] { watchMemory("quality", 600); }, watchCameras}) {
    std::fflush(stdout);
    if (fork() == 0) {
      measure();
      std::fflush(stdout);
      _exit(0);
    }
    if (int status = 0; wait(&status) < 0 || status != 0) throw Error("A measurement has failed.");
  }
}

void playLive(const Clips& clips) {
  const DecodedClip clip(clips[0]);
  std::printf("\n%-44s %8s %8s %8s %8s %14s\n", "Live at 720p", "frames", "dropped", "reused",
              "empty", "most delay, ms");
  const std::string quality = "govosflow preset=quality ! govos preset=quality";
  const std::string slow =
      "govosflow preset=quality threads=1 ! govos preset=quality backend=reference threads=1";
  const std::string choice = " select=" + firstBoxOf(clip);
  playFor("default, 30 a second, a display", clip, {30, 30, "govosflow ! govos", kDisplay});
  playFor("quality, 30 a second, a display", clip, {15, 30, quality, kDisplay});
  playFor("overloaded, 30 a second, a display", clip, {15, 30, slow, kDisplay});
  playFor("overloaded, 60 a second, a recorder", clip, {15, 60, slow, kRecorder});
  playFor("overloaded, 60 a second, a recorder, a choice", clip,
          {15, 60, slow + choice, kRecorder});
}

}  // namespace govos::bench
