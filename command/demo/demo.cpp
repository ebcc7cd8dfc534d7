#include "demo/demo.h"

#include "demo/scene.h"
#include "segment/destination.h"
#include "segment/video_file.h"

namespace govos {

void writeClip(const fs::path& output, int frames, int rate,
               const std::function<cv::Mat(int)>& pictureOf) {
  Channel channel(output, Channel::Out);
  VideoFile file(channel, Container::Mp4, false);
  Pipeline pipeline;
  pipeline.appendConsumer(pipeline.appendQueue(addPictureSource(pipeline, frames, rate, pictureOf)),
                          [&](GstSample* sample) { file.write(sample, nullptr); });
  pipeline.run();
  file.finish();
}

void writeDemo(const fs::path& output, bool force) {
  constexpr int kFrames = 96;
  constexpr int kRate = 24;
  if (endingOf(output) != ".mp4") throw Error("The generated clip's name must end in .mp4.");
  Destination::refuseToOverwrite(output, force);
  Destination destination(output, false);
  const Scene scene({.size = {854, 480}});
  writeClip(destination.draft(), kFrames, kRate, [&](int i) { return scene.picture(i); });
  destination.publish(output, force);
}

}  // namespace govos
