#pragma once

#include <map>
#include <span>

#include "govos/extras.h"
#include "image/measures.h"

namespace govos {

/// Counts the objects whose boxes' middles cross lines in the picture.
class LineCounter {
 public:
  struct Line {
    std::string name;
    std::array<Measure, 4> measures;
    std::array<double, 4> ends{};  ///< X, Y, X, Y, in the latest picture's pixels.
    /// "left" and "right" for a line that is more upright than level, or else "up" and "down".
    std::array<const char*, 2> directions{};
    std::array<std::uint64_t, 2> totals{};  ///< For each of those.
  };
  struct Crossing {
    std::string line;
    const char* direction;
    std::uint64_t id;
  };

  /// Takes the text of `lines`. Those that stay the same keep their totals. Throws Error.
  void setLines(const std::string& text);
  [[nodiscard]] std::vector<Line> lines() const;

  /// Before each frame's objects. Throws Error if a line is no line in that picture.
  void place(Rect picture);
  void follow(const Instance& object, std::vector<Crossing>& crossings);
  void forget(std::uint64_t id);

 private:
  /// An object, as one line sees it.
  struct Passage {
    double along;          // 0..1 between the line's ends.
    double across;         // Pixels, towards the second direction.
    bool side;             // The one that it was last clearly on.
    bool between = false;  // It last changed sides between the ends.
    bool counted = false;
  };
  struct Counter {
    Line line;
    std::map<std::uint64_t, Passage> passages;
  };

  std::string text_;
  std::vector<Counter> counters_;
};

}  // namespace govos
