// Reading the objects that govos has found in a crowd.
#pragma once

#include "crowd.h"
#include "govos/meta.h"
#include "rig.h"
#include "video.h"

namespace govos::test {

inline const cv::Size kStreet{256, 144};

inline cv::Mat labelsOf(GstBuffer* buffer) {
  const MappedFrame frame(govos_buffer_get_labels(buffer));
  const MaskView view = frame.pixels();
  return cv::Mat(view.size.height, view.size.width, CV_8U, view.data, view.stride).clone();
}

inline std::vector<GovosInstance> instancesOf(GstBuffer* buffer) {
  std::vector<GovosInstance> all;
  gpointer state = nullptr;
  for (GovosInstance one{}; govos_buffer_iterate_instances(buffer, &state, &one);)
    all.push_back(one);
  return all;
}

/// The id that has more than half of these pixels, or 0.
inline guint64 idOn(GstBuffer* buffer, const cv::Mat& pixels) {
  for (const GovosInstance& instance : instancesOf(buffer)) {
    if (coverage(pixels & (labelsOf(buffer) == instance.label)) > coverage(pixels) / 2)
      return instance.id;
  }
  return 0;
}

inline std::vector<GstBuffer*> play(Rig& rig, const Crowd& crowd, int count) {
  for (int i = 0; i < count; ++i) rig.push(crowd.picture(i));
  return rig.finish();
}

inline std::vector<std::string> namesOf(Rig& rig) {
  std::vector<std::string> names;
  for (GstMessage* message : rig.messages(GST_MESSAGE_ELEMENT)) {
    const GstStructure* fields = gst_message_get_structure(message);
    guint64 id = 0;
    const bool one = gst_structure_get_uint64(fields, "id", &id) != 0;
    if (!gst_structure_has_name(fields, "govos"))
      names.push_back(gst_structure_get_name(fields) + (one ? std::to_string(id) : ""));
  }
  return names;
}

inline const Crowd& twoLanes() {
  static const Crowd kCrowd(kStreet,
                            {{{70, 45}, {3, 0}, {50, 36}}, {{180, 105}, {-3, 0}, {34, 26}}});
  return kCrowd;
}

}  // namespace govos::test
