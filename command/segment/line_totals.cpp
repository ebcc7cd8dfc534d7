#include "segment/line_totals.h"

#include "json.h"

namespace govos {

void LineTotals::write(const Found& found) {
  if (lines_.empty()) {
    for (const GstStructure* line : structuresIn(found.fields(), "lines"))
      lines_.emplace_back(gst_structure_get_string(line, "name"));
  }
  for (const GstStructure* fields : structuresIn(found.fields(), "crossed")) {
    crossings_.push_back(
        {gst_structure_get_string(fields, "line"), gst_structure_get_string(fields, "direction")});
    gst_structure_get_uint64(fields, "id", &crossings_.back().id);
  }
  for (const FoundObject& object : found.objects()) classes_[object.id] = object.objectClass;
}

void LineTotals::print(std::ostream& out) const {
  for (const std::string& line : lines_) {
    std::map<std::pair<std::string, std::string>, long> totals;
    for (const Crossing& crossing : crossings_) {
      if (crossing.line == line)
        ++totals[{jsonText(nameOf(classes_.at(crossing.id))), jsonText(crossing.direction)}];
    }
    if (totals.empty()) totals[{"null", "null"}] = 0;
    for (const auto& [kind, total] : totals) {
      out << R"({"line": )" << jsonText(line) << R"(, "class": )" << kind.first
          << R"(, "direction": )" << kind.second << R"(, "count": )" << total << "}\n";
    }
  }
}

}  // namespace govos
