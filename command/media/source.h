#pragma once

#include <atomic>

#include "media/pictures.h"
#include "media/video_reader.h"

namespace govos {

/// The path that a file: URI stands for, or else `input` itself. A local file of that name comes
/// first, whatever the name looks like.
std::string pathOf(const std::string& input);

/// Upright raw video from a file, a pipe, a folder of pictures, a URI or a camera device. FFmpeg
/// reads all but folders, cameras and the URIs that only GStreamer knows.
/// The pipeline must be stopped before this is destroyed.
class Source {
 public:
  Source(Pipeline& pipeline, const std::string& input, ReadOptions options,
         const VideoReader::SoundPlan& planSound = nullptr);

  /// The last element.
  [[nodiscard]] GstElement* video() const { return video_; }
  /// All of a folder's, those outside the span too. Empty for other inputs.
  [[nodiscard]] const std::vector<fs::path>& pictures() const { return pictures_; }
  /// The name of that frame's picture, or else one like 00000.png.
  [[nodiscard]] std::string nameOf(int frame) const;
  [[nodiscard]] bool isCamera() const { return camera_; }
  /// It is a file or a folder on this machine, which ends, and can be read again.
  [[nodiscard]] bool isStored() const { return stored_; }
  /// When such an input was last changed.
  [[nodiscard]] fs::file_time_type written() const { return written_; }
  [[nodiscard]] bool hasTimes() const { return reader_ ? reader_->hasTimes() : pictures_.empty(); }
  /// Null if the caps say all that is known.
  [[nodiscard]] const VideoTags* tags() const { return reader_ ? &reader_->tags() : nullptr; }
  [[nodiscard]] bool isToneMapped() const { return reader_ && reader_->isToneMapped(); }
  /// In nanoseconds; 0 if it is unknown.
  [[nodiscard]] std::int64_t duration() const { return duration_; }
  /// The frames before the span, if the options asked for that.
  [[nodiscard]] int skipped() const { return skipped_; }

  /// Ends a folder's or a camera's stream in good order. A reader ends by ReadOptions::giveUp.
  void end();
  /// Stops waiting for input, so that the pipeline can be stopped.
  void abandon() { abandoned_ = true; }

 private:
  void readFolder(const fs::path& folder, const ReadOptions& options);
  void feedFromReader(std::int64_t period);
  void decode(GstElement* decoder, const ReadOptions& options);
  void onPad(GstElement* decoder, GstPad* pad);

  Pipeline& pipeline_;
  std::string input_;
  std::atomic<bool> abandoned_{false};
  std::optional<VideoReader> reader_;
  BufferSource buffers_;
  std::vector<fs::path> pictures_;
  std::int64_t duration_ = 0;
  int skipped_ = 0;
  bool camera_ = false;
  bool stored_ = false;
  fs::file_time_type written_;
  GstElement* origin_ = nullptr;  // Null with a reader.
  GstElement* converter_ = nullptr;
  GstElement* video_ = nullptr;
  std::atomic<bool> hasVideo_{false};
};

}  // namespace govos
