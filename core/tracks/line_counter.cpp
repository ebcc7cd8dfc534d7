#include "tracks/line_counter.h"

#include <algorithm>
#include <cmath>

namespace govos {
namespace {

LineCounter::Line parseLine(std::string_view entry, std::size_t number) {
  const std::size_t colon = entry.rfind(':');
  std::vector<Measure> measures;
  try {
    measures = parseMeasures(entry.substr(colon + 1));
  } catch (const Error&) {
    measures.clear();
  }
  if (measures.size() != 4) throw Error("lines: " + excerpt(entry) + " is not NAME:X,Y,X,Y.");
  // Nobody means a line within one pixel.
  if (std::ranges::all_of(measures, [](Measure measure) { return measure.value <= 1; })) {
    for (Measure& measure : measures) measure.share = true;
  }
  LineCounter::Line line{std::string(trimmed(entry.substr(0, colon == entry.npos ? 0 : colon)))};
  if (line.name.empty()) line.name = std::to_string(number);
  std::ranges::copy(measures, line.measures.begin());
  return line;
}

bool isUpright(const LineCounter::Line& line) {
  return std::abs(line.ends[3] - line.ends[1]) >= std::abs(line.ends[2] - line.ends[0]);
}

}  // namespace

void LineCounter::setLines(const std::string& text) {
  if (text == text_) return;
  std::vector<Counter> counters;
  for (const std::string_view entry : splitEntries(text)) {
    const Line line = parseLine(entry, counters.size() + 1);
    const auto named = [&](const Counter& counter) { return counter.line.name == line.name; };
    if (std::ranges::any_of(counters, named))
      throw Error("lines: Two have the name " + excerpt(line.name) + ".");
    const auto old = std::ranges::find_if(counters_, named);
    const bool same = old != counters_.end() && old->line.measures == line.measures;
    counters.push_back(same ? *old : Counter{line});
  }
  counters_ = std::move(counters);
  text_ = text;
}

std::vector<LineCounter::Line> LineCounter::lines() const {
  std::vector<Line> lines;
  lines.reserve(counters_.size());
  for (const Counter& counter : counters_) lines.push_back(counter.line);
  return lines;
}

void LineCounter::place(Rect picture) {
  for (auto& [line, passages] : counters_) {
    const std::array before = line.ends;
    for (int axis = 0; axis < 2; ++axis) {
      const int start = axis == 0 ? picture.x : picture.y;
      const int length = axis == 0 ? picture.width : picture.height;
      for (const int k : {axis, axis + 2}) line.ends[k] = line.measures[k].within(start, length);
      const auto [low, high] = std::minmax(line.ends[axis], line.ends[axis + 2]);
      if (high <= start || low >= start + length) {
        throw Error("lines: " + excerpt(line.name) + " is not inside the picture, which is " +
                    std::to_string(picture.width) + "x" + std::to_string(picture.height) + ".");
      }
    }
    if (std::hypot(line.ends[2] - line.ends[0], line.ends[3] - line.ends[1]) < 1)
      throw Error("lines: " + excerpt(line.name) + " has no length.");
    line.directions = isUpright(line) ? std::array{"left", "right"} : std::array{"up", "down"};
    if (line.ends != before) passages.clear();
  }
}

void LineCounter::follow(const Instance& object, std::vector<Crossing>& crossings) {
  const Rect box = object.box;
  for (auto& [line, passages] : counters_) {
    const double runX = line.ends[2] - line.ends[0];
    const double runY = line.ends[3] - line.ends[1];
    const double length = std::hypot(runX, runY);
    const double turn = (isUpright(line) ? runY > 0 : runX < 0) ? 1 : -1;
    const double x = box.x + box.width / 2.0 - line.ends[0];
    const double y = box.y + box.height / 2.0 - line.ends[1];
    const double along = (x * runX + y * runY) / (length * length);
    const double across = turn * (x * runY - y * runX) / length;
    Passage& passage =
        passages.try_emplace(object.id, Passage{along, across, across > 0}).first->second;
    if ((across > 0) != (passage.across > 0)) {
      const double at = std::lerp(passage.along, along, passage.across / (passage.across - across));
      passage.between = at >= 0 && at <= 1;
    }
    passage.along = along;
    passage.across = across;

    // Three quarters of the box must cross, and after that all of it, so shuffling counts once.
    const double extent = (box.width * std::abs(runY) + box.height * std::abs(runX)) / length;
    if ((across > 0) == passage.side || std::abs(across) < extent / (passage.counted ? 2 : 4))
      continue;
    passage.side = across > 0;
    if (!passage.between) continue;
    passage.counted = true;
    const int way = passage.side ? 1 : 0;
    ++line.totals[way];
    crossings.push_back({line.name, line.directions[way], object.id});
  }
}

void LineCounter::forget(std::uint64_t id) {
  for (Counter& counter : counters_) counter.passages.erase(id);
}

}  // namespace govos
