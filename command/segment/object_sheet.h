#pragma once

#include <map>

#include "media/source.h"
#include "media/still.h"
#include "segment/writer.h"

namespace govos {

/// One picture with a tile for each object: its best view, its id, its class and its times.
class ObjectSheet final : public Writer {
 public:
  /// `start` is the input's time of the first frame.
  ObjectSheet(Channel& channel, StillFormat format, const Source& source, std::int64_t start)
      : channel_(channel), format_(format), source_(source), start_(start) {}

  void write(const Found& found) override;
  void finish() override;

 private:
  struct Entry {
    GstClockTime first = 0;
    GstClockTime last = 0;
    ObjectClass objectClass = ObjectClass::Other;
    double merit = -1;
    cv::Mat view;
  };

  Channel& channel_;
  StillFormat format_;
  const Source& source_;
  std::int64_t start_;
  RgbReader reader_;
  std::map<std::uint64_t, Entry> entries_;
};

}  // namespace govos
