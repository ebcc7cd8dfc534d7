#include "segment/picture_folder.h"

#include <algorithm>

#include "flow/frame_pattern.h"
#include "media/mask_file.h"
#include "media/png.h"

namespace govos {

void PictureFolder::write(GstSample* sample) {
  const std::string stem = source_.pictures().empty()
                               ? FramePattern("%05d").name(count_, 0)
                               : source_.pictures().at(source_.skipped() + count_).stem().string();
  const fs::path file = folder_ / (stem + ".png");
  ++count_;
  const VideoTags* tags = options_.cutouts ? source_.tags() : nullptr;
  FrameRef frame =
      cutter_.read(sample, tags != nullptr ? *tags : tagsOf(parseCaps(gst_sample_get_caps(sample))),
                   options_.cutouts);
  if (options_.cutouts) {
    const bool deep = Layout::of(*frame).depth() > 8;
    Layout layout{deep ? AV_PIX_FMT_RGBA64 : AV_PIX_FMT_RGBA,
                  {frame->width, frame->height},
                  AVCOL_RANGE_JPEG,
                  AVCOL_SPC_RGB};
    frame = cutter_.cut(std::move(frame), sample, layout);
    if (deep) layout.format = AV_PIX_FMT_RGBA64BE;
    frame = byteOrder_.convert(std::move(frame), layout);
  } else if (options_.labels) {
    return writeLabelFile(
        file, cv::Mat(frame->height, frame->width, CV_8U, frame->data[0], frame->linesize[0]));
  } else if (!options_.soft) {
    for (int y = 0; y < frame->height; ++y) {
      std::uint8_t* row = frame->data[0] + y * frame->linesize[0];
      std::transform(row, row + frame->width, row,
                     [](std::uint8_t value) { return value > 127 ? 255 : 0; });
    }
  }
  writePng(file, *frame);
}

}  // namespace govos
