#include "clips.h"

#include <unistd.h>

#include "demo/demo.h"

namespace govos::bench {

Clips clipsFrom(int count, char** names) {
  if (count > 0) return {names, names + count};
  static const fs::path kDemo =
      fs::temp_directory_path() / ("govos-demo-" + std::to_string(getpid()) + ".mp4");
  writeDemo(kDemo, false);
  std::atexit([] { unlink(kDemo.c_str()); });
  return {kDemo};
}

DecodedClip::DecodedClip(const fs::path& file) {
  LaunchLine pipeline(
      "filesrc name=in ! decodebin ! videoconvert ! video/x-raw,format=I420 ! identity name=out");
  setProperty(pipeline["in"], "location", file);
  pipeline.appendConsumer(pipeline["out"], [this](GstSample* sample) {
    buffers_.emplace_back(gst_buffer_copy_deep(gst_sample_get_buffer(sample)));
    frames_.push_back(std::make_unique<MappedFrame>(parseCaps(gst_sample_get_caps(sample)),
                                                    buffers_.back().get()));
  });
  pipeline.run();
}

double DecodedClip::play(FlowEstimator& estimator, Engine& engine,
                         std::vector<cv::Mat>* masks) const {
  const Size size = picture(0).region.size();
  std::vector<std::uint8_t> mask(size.area());
  std::vector<float> fields;
  double flowSeconds = 0;
  estimator.reset();
  for (int pushed = 0, pulled = 0; pushed < count(); ++pushed) {
    Frame frame{.picture = picture(pushed)};
    flowSeconds += secondsOf([&] {
      if (!estimator.push(frame.picture)) return;
      const Size field = estimator.fieldSize();
      fields.resize(4 * static_cast<std::size_t>(field.area()));
      frame.forward = {fields.data(), field};
      frame.backward = {&fields[fields.size() / 2], field};
      estimator.estimate(fields.data(), &fields[fields.size() / 2]);
    });
    engine.push(frame);
    if (pushed + 1 == count()) engine.drain();
    while (engine.ready()) {
      engine.pull({.picture = picture(pulled++)}, {mask.data(), size.width, size});
      if (masks != nullptr)
        masks->push_back(cv::Mat(size.height, size.width, CV_8U, mask.data()) > 127);
    }
  }
  return flowSeconds;
}

}  // namespace govos::bench
