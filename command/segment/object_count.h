#pragma once

#include <map>
#include <ostream>

#include "govos/meta.h"

namespace govos {

/// When and where each object was first and last seen, for --count.
class ObjectCount {
 public:
  /// Takes govos's message for a frame.
  void add(const GstStructure* message);
  /// A line of JSON for each object, by id.
  void print(std::ostream& out) const;

 private:
  struct Sighting {
    GstClockTime time;
    GstVideoRectangle box;
  };

  std::map<guint64, std::pair<Sighting, Sighting>> objects_;
};

}  // namespace govos
