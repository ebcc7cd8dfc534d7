#include "segment/video_file.h"

#include "media/metadata.h"

namespace govos {

VideoReader::SoundSink VideoFile::copyFrom(const Demuxer& demuxer, const TimeSpan& span) {
  copyMetadata(demuxer, span, muxer_);
  for (const std::string& kind : demuxer.others())
    warn("The input's " + kind + " tracks are not kept.");
  if (muxer_.container() == Container::Gif) return nullptr;
  for (const AVStream* stream : demuxer.sounds())
    sounds_[stream->index] = addSoundTrack(muxer_, demuxer, *stream, span.length());
  return [this](PacketRef packet) {
    const auto track = sounds_.find(packet->stream_index);
    if (track == sounds_.end())
      throw Error("A track of sound starts too late in the input to be kept.");
    track->second->write(std::move(packet));
  };
}

void VideoFile::writePicture(GstSample* sample) {
  const VideoTags own = tags_ != nullptr ? *tags_ : tagsOf(parseCaps(gst_sample_get_caps(sample)));
  FrameRef frame = cutter_.read(sample, own, muxer_.container() != Container::Mp4);
  if (!encoder_) {
    const Layout source = Layout::of(*frame);
    layout_ = layoutFor(muxer_.container(), source, own.interlaced());
    encoder_.emplace(muxer_, layout_, source.size, own);
    muxer_.start();
  }
  encoder_->write(cutter_.cut(std::move(frame), sample, layout_));
}

void VideoFile::finish() {
  if (!encoder_) return;
  encoder_->finish();
  for (const auto& [index, track] : sounds_) track->finish();
  muxer_.finish();
}

}  // namespace govos
