#include "segment/picture_folder.h"

#include "media/mask_file.h"
#include "media/png.h"

namespace govos {

FrameRef PictureFolder::cutOut(GstSample* sample) {
  const VideoTags* tags = source_.tags();
  FrameRef frame = cutter_.read(
      sample, tags != nullptr ? *tags : tagsOf(parseCaps(gst_sample_get_caps(sample))), true);
  const bool deep = Layout::of(*frame).depth() > 8;
  Layout layout{deep ? AV_PIX_FMT_RGBA64 : AV_PIX_FMT_RGBA,
                {frame->width, frame->height},
                AVCOL_RANGE_JPEG,
                AVCOL_SPC_RGB};
  frame = cutter_.cut(std::move(frame), sample, layout);
  if (deep) layout.format = AV_PIX_FMT_RGBA64BE;
  return byteOrder_.convert(std::move(frame), layout);
}

void PictureFolder::write(const Found& found) {
  const fs::path file = (folder_ / source_.nameOf(count_++)).replace_extension(".png");
  if (options_.cutouts) return writePng(file, *cutOut(found.sample()));
  if (options_.labels) return writeLabelFile(file, found.labels());
  const cv::Mat mask = options_.soft ? found.mask() : cv::Mat(found.mask() > 127);
  const FrameRef frame = newFrame();
  frame->format = AV_PIX_FMT_GRAY8;
  frame->width = mask.cols;
  frame->height = mask.rows;
  frame->data[0] = mask.data;
  frame->linesize[0] = static_cast<int>(mask.step);
  writePng(file, *frame);
}

}  // namespace govos
