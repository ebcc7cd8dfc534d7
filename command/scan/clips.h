#pragma once

#include <span>

#include "media/demuxer.h"
#include "media/muxer.h"
#include "media/span.h"

namespace govos {

/// Cuts parts out of a file, with its sound, by copying its packets.
class ClipCutter {
 public:
  struct Part {
    TimeSpan span;
    fs::path file;
  };

  /// `rate` is for a stream without times. Throws Error.
  ClipCutter(const fs::path& input, AVRational rate);

  /// That of the clips' names, with its dot.
  [[nodiscard]] std::string ending() const;
  /// The parts are in the order of their times. Each begins at the last key frame that is not after
  /// its start. Throws Error.
  void cut(std::span<const Part> parts);

 private:
  Demuxer demuxer_;
  Container container_ = Container::Matroska;
  std::vector<const AVStream*> streams_;  // The video comes first.
};

}  // namespace govos
