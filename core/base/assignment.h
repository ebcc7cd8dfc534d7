#pragma once

#include <span>
#include <vector>

namespace govos {

/// Solves the assignment problem by the Hungarian method, with shortest augmenting paths.
class Assignment {
 public:
  static constexpr int kNone = -1;

  /// Makes room for so many rows and as many columns, so that solve() allocates nothing.
  void reserve(int count);

  /// Gives each row the column, or kNone, so that no two have the same and the gains sum to the
  /// most. `gains` is row after row. A pair whose gain is not above 0 is never made. The result is
  /// valid until the next call.
  std::span<const int> solve(std::span<const double> gains, int rows, int columns);

 private:
  struct Column {
    int row = kNone;
    double price = 0;
    // Of the search for one row's path.
    double distance = 0;
    int before = kNone;
    bool reached = false;
  };

  template <typename Gain>
  void addRow(int row, const Gain& gain);

  std::vector<Column> columns_;
  std::vector<int> result_;
};

}  // namespace govos
