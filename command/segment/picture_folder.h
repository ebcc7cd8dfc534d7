#pragma once

#include "media/source.h"
#include "segment/cutter.h"
#include "segment/writer.h"

namespace govos {

/// A result that is a PNG file for each frame. They are named after the source's pictures, or else
/// numbered from 0.
class PictureFolder final : public Writer {
 public:
  struct Options {
    bool cutouts = false;                                 ///< RGBA pictures in place of masks.
    bool labels = false;                                  ///< Palette pictures in place of masks.
    bool soft = false;                                    ///< For masks.
    Cutter::Background background = Cutter::Transparent;  ///< For cut-outs.
  };

  PictureFolder(fs::path folder, const Source& source, Options options)
      : folder_(std::move(folder)),
        source_(source),
        options_(options),
        cutter_(options.background) {}

  void write(const Found& found) override;

 private:
  FrameRef cutOut(GstSample* sample);

  fs::path folder_;
  const Source& source_;
  Options options_;
  Cutter cutter_;
  Converter byteOrder_;
  int count_ = 0;
};

}  // namespace govos
