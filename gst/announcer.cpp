#include "announcer.h"

#include <utility>

#include "govos/meta.h"
#include "video.h"

namespace govos {
namespace {

// An object is gone when masks have been empty for this long, and for this many frames.
constexpr GstClockTime kPatience = GST_SECOND / 2;
constexpr int kPatientFrames = 6;

StructureRef describe(const char* name, const Object& object) {
  StructureRef fields(gst_structure_new(name, "area", G_TYPE_INT, object.area, "confidence",
                                        G_TYPE_DOUBLE, object.confidence, nullptr));
  const GstVideoRectangle box = toRectangle(object.box);
  govos_structure_set_area(fields.get(), &box);
  return fields;
}

StructureRef describeFrame(const Findings& findings) {
  StructureRef fields = describe("govos", findings.object);
  if (findings.labels) setObjects(fields.get(), findings.instances);
  return fields;
}

}  // namespace

void Announcer::post(const Moment& moment, StructureRef fields) const {
  gst_structure_set(fields.get(), "timestamp", G_TYPE_UINT64, moment.timestamp, "running-time",
                    G_TYPE_UINT64, moment.running, nullptr);
  gst_element_post_message(element_,
                           gst_message_new_element(GST_OBJECT(element_), fields.release()));
}

void Announcer::announce(const Moment& moment, const Findings& findings) {
  last_ = moment;
  chosen_ = findings.chosen;
  if (findings.object.area > 0) {
    emptySince_.reset();
    emptyFrames_ = 0;
    lost_ = false;
    if (!std::exchange(present_, true)) post(moment, describe("govos-appeared", findings.object));
  } else if (present_ || (chosen_ && !lost_)) {
    if (!emptySince_) emptySince_ = moment;
    if (++emptyFrames_ >= kPatientFrames && emptyFrames_ * moment.length >= kPatience) sayGone();
  }
  for (const FoundObject& instance : findings.left) {
    if (inView_.erase(instance.id) > 0) post(moment, describe("govos-left", instance));
  }
  for (const FoundObject& instance : findings.instances) {
    if (inView_.insert_or_assign(instance.id, instance).second)
      post(moment, describe("govos-entered", instance));
  }
  post(moment, describeFrame(findings));
}

void Announcer::sayCrossings(const Moment& moment, const Findings& findings) const {
  for (const LineCounter::Crossing& crossing : findings.crossings)
    post(moment, describe(crossing, findings));
}

void Announcer::sayProgress(double share) const {
  post({GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE, 0},
       StructureRef(gst_structure_new("govos-progress", "share", G_TYPE_DOUBLE, share, nullptr)));
}

void Announcer::sayGone() {
  if (!emptySince_) return;
  if (std::exchange(present_, false)) post(*emptySince_, describe("govos-gone", Object{}));
  if (chosen_) post(*emptySince_, describe("govos-lost", Object{}));
  lost_ = chosen_;
  emptySince_.reset();
}

void Announcer::dismiss() {
  for (const auto& [id, instance] : std::exchange(inView_, {}))
    post(last_, describe("govos-left", instance));
}

void Announcer::finish() {
  if (present_ && !emptySince_) {
    // The object has stayed to the end, and is not lost.
    present_ = false;
    post(last_.next(), describe("govos-gone", Object{}));
  }
  sayGone();
  dismiss();
}

}  // namespace govos
