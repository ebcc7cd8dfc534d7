#include "segment/object_count.h"

#include "segment/json_lines.h"

namespace govos {

void ObjectCount::add(const GstStructure* message) {
  GstClockTime time = 0;
  gst_structure_get_uint64(message, "running-time", &time);
  GovosInstance object{};
  for (guint k = 0; govos_structure_get_nth_instance(message, k, &object); ++k) {
    const Sighting now{time, object.box};
    objects_.try_emplace(object.id, now, now).first->second.second = now;
  }
}

void ObjectCount::print(std::ostream& out) const {
  for (const auto& [id, sightings] : objects_) {
    const auto& [first, last] = sightings;
    out << R"({"id": )" << id << R"(, "first_time": )" << jsonTime(first.time)
        << R"(, "last_time": )" << jsonTime(last.time) << R"(, "first_box": )" << jsonBox(first.box)
        << R"(, "last_box": )" << jsonBox(last.box) << "}\n";
  }
}

}  // namespace govos
