#pragma once

#include <atomic>

#include "media/pictures.h"

namespace govos {

/// Upright raw video from a file, a folder of pictures, a URI or a camera device.
/// The pipeline must be stopped before this is destroyed.
class Source {
 public:
  /// Called on a streaming thread for each audio track. Returns the element to link it to, or null.
  using AudioSink = std::function<GstElement*()>;

  Source(Pipeline& pipeline, const std::string& input, double pictureRate,
         AudioSink audioSink = nullptr);

  /// The last element.
  [[nodiscard]] GstElement* video() const { return video_; }
  /// Empty unless the input is a folder.
  [[nodiscard]] const std::vector<fs::path>& pictures() const { return pictures_; }
  [[nodiscard]] bool isCamera() const { return camera_; }

 private:
  void decode(Pipeline& pipeline, GstElement* decoder);
  void onPad(GstElement* decoder, GstPad* pad);

  Pipeline& pipeline_;
  std::string input_;
  AudioSink audioSink_;
  std::vector<fs::path> pictures_;
  bool camera_ = false;
  GstElement* first_ = nullptr;
  GstElement* video_ = nullptr;

  std::atomic<bool> hasVideo_{false};
};

}  // namespace govos
