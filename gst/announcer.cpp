#include "announcer.h"

#include <utility>

#include "govos/meta.h"
#include "video.h"

namespace govos {
namespace {

// An object is gone when masks have been empty for this long, and for this many frames.
constexpr GstClockTime kPatience = GST_SECOND / 2;
constexpr int kPatientFrames = 6;

StructureRef describe(const char* name, const Announcer::Moment& moment, const Object& object) {
  StructureRef fields(gst_structure_new(name, "timestamp", G_TYPE_UINT64, moment.timestamp,
                                        "running-time", G_TYPE_UINT64, moment.running, "area",
                                        G_TYPE_INT, object.area, "confidence", G_TYPE_DOUBLE,
                                        object.confidence, nullptr));
  const GstVideoRectangle box = toRectangle(object.box);
  govos_structure_set_area(fields.get(), &box);
  return fields;
}

}  // namespace

void Announcer::post(StructureRef fields) const {
  gst_element_post_message(element_,
                           gst_message_new_element(GST_OBJECT(element_), fields.release()));
}

void Announcer::announce(const Moment& moment, const Object& object) {
  if (object.area > 0) {
    emptySince_.reset();
    emptyFrames_ = 0;
    if (!std::exchange(present_, true)) post(describe("govos-appeared", moment, object));
  } else if (present_) {
    if (!emptySince_) emptySince_ = moment;
    if (++emptyFrames_ >= kPatientFrames && emptyFrames_ * moment.length >= kPatience) finish();
  }
  post(describe("govos", moment, object));
}

void Announcer::finish() {
  if (!emptySince_) return;
  post(describe("govos-gone", *emptySince_, {}));
  emptySince_.reset();
  present_ = false;
}

}  // namespace govos
