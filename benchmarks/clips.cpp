#include "clips.h"

#include <unistd.h>

#include "segment.h"

namespace govos::bench {

Clips clipsFrom(int count, char** names) {
  if (count > 0) return {names, names + count};
  static const fs::path kDemo =
      fs::temp_directory_path() / ("govos-demo-" + std::to_string(getpid()) + ".mp4");
  writeDemo(kDemo, false);
  std::atexit([] { unlink(kDemo.c_str()); });
  return {kDemo};
}

GstBin* addLine(Pipeline& pipeline, const std::string& line) {
  GError* raw = nullptr;
  GstElement* bin = gst_parse_bin_from_description(line.c_str(), FALSE, &raw);
  const Owned<GError, g_error_free> error(raw);
  if (error) throw Error(error->message);
  gst_bin_add(GST_BIN(pipeline.get()), bin);
  return GST_BIN(bin);
}

GstElement* elementOf(GstBin* bin, const char* name) {
  GstElement* element = gst_bin_get_by_name(bin, name);
  gst_object_unref(element);
  return element;
}

DecodedClip::DecodedClip(const fs::path& file) {
  Pipeline pipeline;
  GstBin* line = addLine(
      pipeline,
      "filesrc name=in ! decodebin ! videoconvert ! video/x-raw,format=I420 ! identity name=out");
  setProperty(elementOf(line, "in"), "location", file);
  pipeline.appendConsumer(elementOf(line, "out"), [this](GstSample* sample) {
    buffers_.emplace_back(gst_buffer_copy_deep(gst_sample_get_buffer(sample)));
    frames_.push_back(std::make_unique<MappedFrame>(parseCaps(gst_sample_get_caps(sample)),
                                                    buffers_.back().get()));
  });
  pipeline.run();
}

double DecodedClip::play(FlowEstimator& estimator, Engine& engine) const {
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
    while (engine.ready())
      engine.pull({.picture = picture(pulled++)}, {mask.data(), size.width, size});
  }
  return flowSeconds;
}

}  // namespace govos::bench
