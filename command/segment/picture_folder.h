#pragma once

#include "media/source.h"
#include "segment/cutter.h"

namespace govos {

/// A result that is a PNG file for each frame. They are named after the source's pictures, or else
/// numbered from 0.
class PictureFolder {
 public:
  struct Options {
    bool cutouts = false;  ///< RGBA pictures in place of masks.
    bool labels = false;   ///< Palette pictures in place of masks.
    bool soft = false;     ///< For masks.
    bool erase = false;    ///< For cut-outs.
  };

  PictureFolder(fs::path folder, const Source& source, Options options)
      : folder_(std::move(folder)), source_(source), options_(options), cutter_(options.erase) {}

  /// Takes govos's output=meta for cut-outs, and otherwise its output=labels or mask.
  void write(GstSample* sample);

 private:
  fs::path folder_;
  const Source& source_;
  Options options_;
  Cutter cutter_;
  Converter byteOrder_;
  int count_ = 0;
};

}  // namespace govos
