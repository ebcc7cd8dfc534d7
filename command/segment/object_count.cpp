#include "segment/object_count.h"

#include "segment/json_lines.h"

namespace govos {

void ObjectCount::add(const GstStructure* message) {
  GstClockTime time = 0;
  gst_structure_get_uint64(message, "running-time", &time);
  GovosInstance object{};
  for (guint k = 0; govos_structure_get_nth_instance(message, k, &object); ++k) {
    const Sighting now{time, object.box};
    Life& life = objects_.try_emplace(object.id, Life{.first = now}).first->second;
    life.last = now;
    life.objectClass = govos_structure_get_nth_class(message, k);
  }
}

void ObjectCount::print(std::ostream& out) const {
  for (const auto& [id, life] : objects_) {
    const auto& [first, last, objectClass] = life;
    out << R"({"id": )" << id << R"(, "first_time": )" << jsonTime(first.time)
        << R"(, "last_time": )" << jsonTime(last.time) << R"(, "first_box": )" << jsonBox(first.box)
        << R"(, "last_box": )" << jsonBox(last.box) << R"(, "class": ")" << objectClass << "\"}\n";
  }
}

}  // namespace govos
