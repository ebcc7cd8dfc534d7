#pragma once

#include <iomanip>
#include <sstream>

#include "media/channel.h"
#include "segment/writer.h"

namespace govos {

/// MOTChallenge's text: a line for each object in each frame. Frames and pixels count from 1.
class MotLines final : public Writer {
 public:
  explicit MotLines(Channel& channel) : channel_(channel) {}

  void write(const Found& found) override {
    ++frame_;
    std::ostringstream lines;
    lines << std::fixed << std::setprecision(3);
    for (const FoundObject& object : found.objects()) {
      const Rect box = object.box;
      lines << frame_ << ',' << object.id << ',' << box.x + 1 << ',' << box.y + 1 << ','
            << box.width << ',' << box.height << ',' << object.confidence << ",-1,-1,-1\n";
    }
    channel_.write(lines.str());
  }

 private:
  Channel& channel_;
  long frame_ = 0;
};

}  // namespace govos
