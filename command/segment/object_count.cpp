#include "segment/object_count.h"

#include "json.h"

namespace govos {

void ObjectCount::write(const Found& found) {
  for (const FoundObject& object : found.objects()) {
    const Sighting now{found.time(), toRectangle(object.box)};
    Life& life = objects_.try_emplace(object.id, Life{.first = now}).first->second;
    life.last = now;
    life.objectClass = nameOf(object.objectClass);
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
