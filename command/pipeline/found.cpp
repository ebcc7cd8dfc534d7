#include "pipeline/found.h"

#include "pipeline/pipeline.h"

namespace govos {
namespace {

FoundObject objectOf(const GstStructure* fields) {
  GovosInstance read{};
  govos_structure_get_instance(fields, &read);
  FoundObject object{{read.id, read.label, toRect(read.box), read.area, read.confidence,
                      read.velocity_x, read.velocity_y},
                     ObjectClass::Other};
  for (int k = 0; k < kObjectClasses; ++k) {
    const auto one = static_cast<ObjectClass>(k);
    if (g_str_equal(nameOf(one), govos_structure_get_class(fields))) object.objectClass = one;
  }
  return object;
}

}  // namespace

Found::Found(GstSample* sample) : sample_(sample), time_(runningTimeOf(sample)) {
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  fields_ = govos_buffer_get_structure(buffer, GOVOS_MASK_META_NAME);
  if (fields_ == nullptr) throw Error("A frame has no mask.");
  gst_structure_get(fields_, "area", G_TYPE_INT, &whole_.area, "confidence", G_TYPE_DOUBLE,
                    &whole_.confidence, nullptr);
  if (const auto* box = gst_buffer_get_video_region_of_interest_meta_id(buffer, 0)) {
    whole_.box = {static_cast<int>(box->x), static_cast<int>(box->y), static_cast<int>(box->w),
                  static_cast<int>(box->h)};
  }
  for (const GstStructure* entry : structuresIn(fields_, "objects"))
    objects_.push_back(objectOf(entry));
  mask_.emplace(govos_structure_peek_buffer(fields_, "mask"));
  if (GstBuffer* labels = govos_buffer_get_labels(buffer)) labels_.emplace(labels);
}

cv::Mat Found::viewOf(const MappedFrame& grey) {
  const MaskView view = grey.pixels();
  return {view.size.height, view.size.width, CV_8U, view.data,
          static_cast<std::size_t>(view.stride)};
}

}  // namespace govos
