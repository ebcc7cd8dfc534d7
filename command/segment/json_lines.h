#pragma once

#include "media/channel.h"
#include "segment/writer.h"

namespace govos {

/// A line of JSON for each frame.
class JsonLines final : public Writer {
 public:
  explicit JsonLines(Channel& channel) : channel_(channel) {}
  void write(const Found& found) override;

 private:
  Channel& channel_;
  long frame_ = 0;
};

}  // namespace govos
