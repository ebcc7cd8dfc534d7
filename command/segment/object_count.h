#pragma once

#include <map>
#include <ostream>
#include <string>

#include "segment/writer.h"

namespace govos {

/// Each object's class, and when and where it was first and last seen, for --count.
class ObjectCount final : public Writer {
 public:
  void write(const Found& found) override;
  /// A line of JSON for each object, by id.
  void print(std::ostream& out) const;

 private:
  struct Sighting {
    GstClockTime time;
    GstVideoRectangle box;
  };

  struct Life {
    Sighting first;
    Sighting last;
    std::string objectClass;  // The latest, which has seen the most.
  };

  std::map<guint64, Life> objects_;
};

}  // namespace govos
