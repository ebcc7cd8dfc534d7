#pragma once

#include "frame/snapshot.h"
#include "image/filters.h"

namespace govos {

/// Notices night and snow, in which flow says little, and gives the backdrop the picture as it
/// would be on a clear day. Any other picture passes as it is.
class Visibility {
 public:
  /// `previous` is null after a break. Both must outlive the use of the results.
  void see(const Snapshot& current, const Snapshot* previous);

  [[nodiscard]] bool dark() const { return gain_ > 1; }
  [[nodiscard]] bool snowing() const { return snow_ > 0.5F; }
  [[nodiscard]] bool poor() const { return dark() || snowing(); }
  [[nodiscard]] const Snapshot& current() const { return *current_; }
  [[nodiscard]] const Snapshot& previous() const { return *previous_; }

 private:
  void judgeLight(const Snapshot& current, const Snapshot& previous);
  void judgeSnow(const Plane& luma, const Plane& before);
  void clear(const Snapshot& poor, Snapshot& cleared);

  float gain_ = 1;
  float black_ = 0;
  float snow_ = 0;  // A running mean.
  float frames_ = 0;
  const Snapshot* current_ = nullptr;
  const Snapshot* previous_ = nullptr;
  std::array<Snapshot, 2> cleared_;
  Plane work_;
  Filters filters_;
};

}  // namespace govos
