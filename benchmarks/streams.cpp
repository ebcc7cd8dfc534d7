// Long streams: memory, and a live source.
#include <unistd.h>

#include <cstdio>
#include <fstream>

#include "benchmarks.h"
#include "govos/meta.h"

namespace govos::bench {
namespace {

double residentMegabytes() {
  long size = 0;
  long resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return static_cast<double>(resident * sysconf(_SC_PAGESIZE)) / 1e6;
}

/// Plays a clip to and fro as a camera would deliver it, at 720p and 30 frames a second.
void playFor(const char* title, const DecodedClip& clip, int seconds, const std::string& elements) {
  LaunchLine pipeline("videotestsrc name=camera pattern=black is-live=true num-buffers=" +
                      std::to_string(30 * seconds) +
                      " ! video/x-raw,format=I420,width=1280,height=720,framerate=30/1 ! " +
                      elements + " ! fakesink name=out sync=true qos=true max-lateness=20000000");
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
  GstClockTimeDiff worst = 0;
  addProbe(sink, "sink", GST_PAD_PROBE_TYPE_BUFFER, [&](GstPadProbeInfo* probe) {
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(probe);
    GovosMask mask{};
    reused += govos_buffer_get_mask(buffer, &mask) && mask.reused ? 1 : 0;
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
  std::printf("%-28s %8d %8d %8d %14.0f\n", title, arrived, dropped, reused,
              static_cast<double>(worst) / GST_MSECOND);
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

}  // namespace

void measureMemory(const Clips& /*clips*/) {
  watchMemory("balanced", 2000);
  watchMemory("quality", 600);
}

void playLive(const Clips& clips) {
  const DecodedClip clip(clips[0]);
  std::printf("\n%-28s %8s %8s %8s %14s\n", "Live at 720p30", "frames", "dropped", "reused",
              "most delay, ms");
  playFor("default, 30 s", clip, 30, "govosflow ! govos");
  playFor("quality, 15 s", clip, 15, "govosflow preset=quality ! govos preset=quality");
  playFor("overloaded, 15 s", clip, 15,
          "govosflow preset=quality threads=1 ! govos preset=quality backend=reference threads=1");
}

}  // namespace govos::bench
