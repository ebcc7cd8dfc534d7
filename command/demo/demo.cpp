#include "demo/demo.h"

#include "demo/scene.h"
#include "segment/destination.h"
#include "segment/video_file.h"

namespace govos {

void writeDemo(const fs::path& output, bool force) {
  constexpr int kFrames = 96;
  constexpr int kRate = 24;
  if (endingOf(output) != ".mp4") throw Error("The generated clip's name must end in .mp4.");
  Destination::refuseToOverwrite(output, force);
  Destination destination(output, false);
  Channel channel(destination.draft(), Channel::Out);
  VideoFile file(channel, Container::Mp4, Cutter::Opaque);
  const Scene scene({.size = {854, 480}});
  Pipeline pipeline;
  pipeline.appendConsumer(pipeline.appendQueue(addPictureSource(
                              pipeline, kFrames, kRate, [&](int i) { return scene.picture(i); })),
                          [&](GstSample* sample) { file.writePicture(sample); });
  pipeline.run();
  file.finish();
  destination.prepare(force);
  destination.publish();
}

}  // namespace govos
