#pragma once

#include "media/source.h"
#include "segment/writer.h"

namespace govos {

/// COCO's JSON, with an image for each frame, and a run-length mask and a track's id for each
/// object.
class CocoFile final : public Writer {
 public:
  CocoFile(Channel& channel, const Source& source) : channel_(channel), source_(source) {}
  void write(const Found& found) override;
  void finish() override;

 private:
  struct Image {
    cv::Size size;
    GstClockTime time;
  };

  Channel& channel_;
  const Source& source_;
  std::vector<Image> images_;
  long annotations_ = 0;
};

}  // namespace govos
