#include "base/assignment.h"

#include <algorithm>
#include <cmath>

namespace govos {

void Assignment::reserve(int count) {
  columns_.reserve(2 * static_cast<std::size_t>(count));
  result_.reserve(count);
}

/// Each row holds the column that is best for it at the present prices. The new one takes the
/// cheapest chain of exchanges that ends in a free column, and the prices rise so that this stays
/// so.
template <typename Gain>
void Assignment::addRow(int row, const Gain& gain) {
  const auto count = static_cast<int>(columns_.size());
  const auto profit = [&](int of, int column) { return gain(of, column) - columns_[column].price; };
  for (Column& column : columns_) column = {column.row, column.price, INFINITY};
  int last = kNone;
  for (int mover = row; mover != kNone; mover = columns_[last].row) {
    const double start = last == kNone ? 0 : columns_[last].distance + profit(mover, last);
    int nearest = kNone;
    for (int k = 0; k < count; ++k) {
      Column& column = columns_[k];
      if (column.reached) continue;
      if (const double distance = start - profit(mover, k); distance < column.distance) {
        column.distance = distance;
        column.before = last;
      }
      if (nearest == kNone || std::pair(column.distance, column.row) <
                                  std::pair(columns_[nearest].distance, columns_[nearest].row))
        nearest = k;
    }
    last = nearest;
    columns_[last].reached = true;
  }
  const double length = columns_[last].distance;
  for (Column& column : columns_) column.price += column.reached ? length - column.distance : 0;
  for (; columns_[last].before != kNone; last = columns_[last].before)
    columns_[last].row = columns_[columns_[last].before].row;
  columns_[last].row = row;
}

std::span<const int> Assignment::solve(std::span<const double> gains, int rows, int columns) {
  // There are as many columns again as rows, which gain nothing.
  const auto gain = [&](int row, int column) {
    return column < columns ? std::max(gains[row * columns + column], 0.0) : 0;
  };
  columns_.assign(columns + rows, {});
  for (int row = 0; row < rows; ++row) addRow(row, gain);
  result_.assign(rows, kNone);
  for (int column = 0; column < columns; ++column) {
    const int row = columns_[column].row;
    if (row != kNone && gain(row, column) > 0) result_[row] = column;
  }
  return result_;
}

}  // namespace govos
