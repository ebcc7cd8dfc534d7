#pragma once

#include <set>

#include "base/spool.h"
#include "segment/writer.h"

namespace govos {

/// Keeps a run's masks on disk, so that each object can get a result of its own without another
/// run.
class MaskStore final : public Writer {
 public:
  void write(const Found& found) override;

  [[nodiscard]] const std::set<std::uint64_t>& ids() const { return ids_; }
  /// Gives a writable buffer the metas of that frame, as if it had only that object.
  void attach(std::size_t frame, std::uint64_t id, GstBuffer* buffer);

 private:
  /// An object's soft mask, within a box that holds all of it.
  struct Matte {
    FoundObject object;
    cv::Rect box;
    Spool::Extent extent;
  };
  struct Frame {
    Size size;
    bool trueAlpha;
    std::vector<Matte> mattes;
  };

  Spool spool_;
  std::vector<Frame> frames_;
  std::set<std::uint64_t> ids_;
  BufferSource pictures_;
};

}  // namespace govos
