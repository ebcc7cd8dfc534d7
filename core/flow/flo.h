#pragma once

#include <istream>
#include <string>
#include <vector>

#include "image/resample.h"

namespace govos {

/// Reads Middlebury .flo files. A field that is finer than any grid can use is shrunk, so that a
/// window of them stays small. Unknown vectors become NaN.
class FloReader {
 public:
  /// The result is valid until the next call. An Error names the file, and comes before anything
  /// is allocated on the header's word.
  FlowField read(const std::string& path);
  FlowField read(std::istream& stream, const std::string& name);

 private:
  FlowField shrink(Size size);

  std::vector<float> vectors_;
  ThreadPool pool_{1};
  Resampler resampler_;
  VectorPlanes parts_;
};

}  // namespace govos
