#pragma once

#include "image/picture_reader.h"

namespace govos {

/// A copy of a picture's region in 8 bits, which is small enough to keep for a whole shot.
class StoredPicture {
 public:
  void store(const Picture& picture, ThreadPool& pool);
  void clear() { samples_.clear(); }

  [[nodiscard]] bool empty() const { return samples_.empty(); }
  /// It is valid until this changes.
  [[nodiscard]] Picture view() const;
  std::vector<std::uint8_t>& samples() { return samples_; }

 private:
  void append(const Picture& picture, int c, bool chroma, ThreadPool& pool);

  Picture layout_;  // Without pointers.
  std::array<std::size_t, 3> starts_{};
  std::vector<std::uint8_t> samples_;
};

}  // namespace govos
