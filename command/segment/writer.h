#pragma once

#include "pipeline/found.h"

namespace govos {

/// Makes one result from govos's frames. The methods throw Error.
class Writer {
 public:
  virtual ~Writer() = default;
  virtual void write(const Found& found) = 0;
  /// After the last frame.
  virtual void finish() {}
};

}  // namespace govos
