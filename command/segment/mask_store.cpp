#include "segment/mask_store.h"

#include <zlib.h>

#include <opencv2/imgproc.hpp>

namespace govos {
namespace {

/// A pixel of the soft edge has no label, and goes to the nearest object.
cv::Mat matteOf(int label, const cv::Mat& mask, const cv::Mat& labels) {
  std::array<cv::Mat, 2> distances;
  cv::distanceTransform(labels != label, distances[0], cv::DIST_L2, 3);
  cv::distanceTransform((labels == label) | (labels == 0), distances[1], cv::DIST_L2, 3);
  return mask & (distances[0] <= distances[1]) & ((labels == label) | (mask < 128));
}

}  // namespace

void MaskStore::write(const Found& found) {
  const cv::Mat mask = found.mask();
  gboolean trueAlpha = FALSE;
  gst_structure_get_boolean(found.fields(), "true-alpha", &trueAlpha);
  Frame& frame = frames_.emplace_back(Frame{{mask.cols, mask.rows}, trueAlpha != FALSE});
  const int reach = std::min(mask.cols, mask.rows) / 20 + 4;  // Of a soft edge.
  for (const FoundObject& object : found.objects()) {
    const cv::Rect box =
        (toCv(object.box) - cv::Point(reach, reach) + cv::Size(2 * reach, 2 * reach)) &
        cv::Rect({}, mask.size());
    const cv::Mat matte = matteOf(object.label, mask(box), found.labels()(box));
    uLongf size = compressBound(matte.total());
    std::vector<Bytef> bytes(size);
    if (compress2(bytes.data(), &size, matte.data, matte.total(), 1) != Z_OK)
      throw std::bad_alloc();
    spool_.write(std::as_bytes(std::span(bytes).first(size)),
                 frame.mattes.emplace_back(Matte{object, box}).extent);
    ids_.insert(object.id);
  }
}

void MaskStore::attach(std::size_t frame, std::uint64_t id, GstBuffer* buffer) {
  if (frame >= frames_.size()) throw Error("The input had more frames when it was read again.");
  const auto& [size, trueAlpha, mattes] = frames_[frame];
  Findings findings{.mask = pictures_.takeFrame(GST_VIDEO_FORMAT_GRAY8, size),
                    .labels = pictures_.takeFrame(GST_VIDEO_FORMAT_GRAY8, size),
                    .described = {0, 0, size.width, size.height},
                    .trueAlpha = trueAlpha};
  {
    const MappedFrame mappedMask(findings.mask.get(), GST_MAP_WRITE);
    const MappedFrame mappedLabels(findings.labels.get(), GST_MAP_WRITE);
    cv::Mat mask = Found::viewOf(mappedMask).setTo(0);
    cv::Mat labels = Found::viewOf(mappedLabels).setTo(0);
    for (const auto& [object, box, extent] : mattes) {
      if (object.id != id) continue;
      std::vector<Bytef> bytes(extent.size);
      spool_.read(extent, bytes.data());
      const cv::Mat matte(box.size(), CV_8U);
      uLongf count = matte.total();
      if (uncompress(matte.data, &count, bytes.data(), bytes.size()) != Z_OK)
        throw Error("A mask cannot be read back from its temporary file.");
      matte.copyTo(mask(box));
      labels(box).setTo(object.label, matte > 127);
      findings.object = {object.box, object.area, object.confidence};
      findings.instances.push_back(object);
      findings.firstSeen.push_back(GST_CLOCK_TIME_NONE);
    }
  }
  findings.attachTo(buffer);
}

}  // namespace govos
