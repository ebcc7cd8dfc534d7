#pragma once

#include <map>
#include <ostream>

#include "segment/writer.h"

namespace govos {

/// The crossings of --line, by line, class and direction.
class LineTotals final : public Writer {
 public:
  void write(const Found& found) override;
  /// A line of JSON for each total, and for each line that nothing has crossed.
  void print(std::ostream& out) const;

 private:
  struct Crossing {
    std::string line;
    std::string direction;
    guint64 id = 0;
  };

  std::vector<std::string> lines_;
  std::vector<Crossing> crossings_;
  std::map<guint64, ObjectClass> classes_;  // The latest, which has seen the most.
};

}  // namespace govos
