#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace govos {

/// A temporary file in $TMPDIR, or else in /var/tmp. It has no name, so nothing is left behind,
/// however the process ends. It is made by the first write. The methods throw Error.
class Spool {
 public:
  struct Extent {
    std::int64_t offset = 0;
    std::size_t size = 0;
  };

  Spool() = default;
  ~Spool() { clear(); }
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;

  /// Writes over `extent` if that has the same size, and otherwise sets it to a new place.
  void write(std::span<const std::byte> bytes, Extent& extent);
  void read(Extent extent, void* bytes) const;
  /// Gives all of its room back.
  void clear();

 private:
  void open();
  [[noreturn]] void fail(const char* action) const;

  std::string folder_;
  int file_ = -1;
  std::int64_t end_ = 0;
};

}  // namespace govos
