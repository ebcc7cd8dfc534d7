#include "media/second_reading.h"

namespace govos {

SecondReading::SecondReading(const Source& first, std::string input, ReadOptions options)
    : input_(std::move(input)), options_(std::move(options)), written_(first.written()) {
  // The frames that have been read are written even after a signal.
  options_.giveUp = nullptr;
}

SecondReading::~SecondReading() {
  if (source_) source_->abandon();
  pipeline_.stop();
}

BufferRef SecondReading::next() {
  GstAppSink* sink = GST_APP_SINK(sink_);
  for (;;) {
    if (const SampleRef sample{gst_app_sink_try_pull_sample(sink, 100 * GST_MSECOND)})
      return BufferRef(gst_buffer_ref(gst_sample_get_buffer(sample.get())));
    pipeline_.throwIfFailed();
    if (gst_app_sink_is_eos(sink))
      throw Error(quote(input_) + " had fewer frames when it was read a second time.");
  }
}

BufferRef SecondReading::frame(std::int64_t number) {
  if (!source_) {
    source_.emplace(pipeline_, input_, options_);
    if (source_->written() != written_)
      throw Error(quote(input_) +
                  " has changed since it was first read. A long shot is read twice.");
    sink_ =
        pipeline_.append(source_->video(), "appsink", {{"sync", "false"}, {"max-buffers", "2"}});
    gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING);
  }
  BufferRef buffer;
  for (; read_ <= number; ++read_) buffer = next();
  return buffer;
}

}  // namespace govos
