#include "media/alpha.h"

#include "media/converter.h"

namespace govos {
namespace {

/// One component of a frame.
template <typename Sample>
class Samples {
 public:
  Samples(AVFrame& frame, const AVComponentDescriptor& part)
      : first_(frame.data[part.plane] + part.offset),
        stride_(frame.linesize[part.plane]),
        step_(part.step) {}
  Sample& operator()(int x, int y) const {
    return *reinterpret_cast<Sample*>(first_ + y * stride_ + x * step_);
  }

 private:
  std::uint8_t* first_;
  std::ptrdiff_t stride_;
  int step_;
};

template <typename Sample>
void multiply(AVFrame& frame, const Layout& layout, const MaskView& mask) {
  const Samples<Sample> alpha(frame, layout.traits().comp[3]);
  for (int y = 0; y < frame.height; ++y) {
    const std::uint8_t* row = mask.data + y * mask.stride;
    for (int x = 0; x < layout.size.width; ++x)
      alpha(x, y) = static_cast<Sample>((alpha(x, y) * row[x] + 127) / 255);
  }
}

template <typename Sample>
void erase(AVFrame& frame, const Layout& layout) {
  const AVPixFmtDescriptor& traits = layout.traits();
  const Samples<Sample> alpha(frame, traits.comp[3]);
  for (int c = 0; c < 3; ++c) {
    const bool chroma = c > 0 && !layout.isRgb();
    const int shiftX = chroma ? traits.log2_chroma_w : 0;
    const int shiftY = chroma ? traits.log2_chroma_h : 0;
    const int black = (chroma                             ? 128
                       : layout.range == AVCOL_RANGE_JPEG ? 0
                                                          : 16)
                      << (layout.depth() - 8);
    const Samples<Sample> samples(frame, traits.comp[c]);
    // A sample of chroma stays if any of its pixels, which are 2x2 at most, can be seen.
    for (int y = 0; y < frame.height; y += 1 << shiftY) {
      const int below = std::min(y + shiftY, frame.height - 1);
      for (int x = 0; x < frame.width; x += 1 << shiftX) {
        const int right = std::min(x + shiftX, frame.width - 1);
        if ((alpha(x, y) | alpha(right, y) | alpha(x, below) | alpha(right, below)) == 0)
          samples(x >> shiftX, y >> shiftY) = static_cast<Sample>(black);
      }
    }
  }
}

}  // namespace

void multiplyAlpha(AVFrame& frame, const MaskView& mask) {
  check(av_frame_make_writable(&frame), "Cannot hold a frame");
  const Layout layout = Layout::of(frame);
  (layout.depth() > 8 ? multiply<std::uint16_t> : multiply<std::uint8_t>)(frame, layout, mask);
}

void eraseHidden(AVFrame& frame) {
  check(av_frame_make_writable(&frame), "Cannot hold a frame");
  const Layout layout = Layout::of(frame);
  (layout.depth() > 8 ? erase<std::uint16_t> : erase<std::uint8_t>)(frame, layout);
}

}  // namespace govos
