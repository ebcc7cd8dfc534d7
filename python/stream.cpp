#include "stream.h"

#include <cstring>
#include <utility>

namespace govos {
namespace {

/// Fills the bars, and returns what is inside them.
MaskView inside(MaskView view, Rect area, int blank) {
  if (area.size() != view.size) std::memset(view.data, blank, view.stride * view.size.height);
  return {view.data + area.y * view.stride + area.x, view.stride, area.size()};
}

}  // namespace

Stream::Stream(const Keywords& keywords)
    : style_(keywords.style),
      identities_(keywords.extras.objects.identities),
      estimator_(keywords.settings.preset, keywords.settings.threads),
      engine_(keywords.settings, ExtraSettings(keywords.extras)) {
  if (!keywords.select.empty() || !keywords.masks.empty())
    schedule_ = PromptSchedule(keywords.select, keywords.masks);
  counter_.setLines(keywords.lines);
}

void Stream::push(Picture picture, double seconds, double interval) {
  const Rect visible = picture.region;
  picture.region = bars_.inner(picture);
  Frame frame{picture};
  const bool comparable = std::exchange(lastArea_, picture.region) == picture.region;
  if (estimator_.push(picture) && comparable) {
    const Size size = estimator_.fieldSize();
    for (std::vector<float>& field : fields_) field.resize(2 * std::size_t{1} * size.area());
    estimator_.estimate(fields_[0].data(), fields_[1].data());
    frame.forward = {fields_[0].data(), size};
    frame.backward = {fields_[1].data(), size};
  }
  engine_.describeStream(visible, 1 / interval);
  schedule_.offer(seconds + interval / 2, visible, engine_);
  engine_.push(frame);
  areas_.push_back(picture.region);
}

Object Stream::pull(Picture picture, MaskView mask, MaskView labels,
                    std::vector<LineCounter::Crossing>& crossings) {
  if (!ready()) throw Error("No frame is ready to be pulled.");
  const Rect area = areas_.front();
  areas_.pop_front();
  if (area.x + area.width > mask.size.width || area.y + area.height > mask.size.height)
    throw Error("A picture has another size than when it was pushed.");
  counter_.place(std::exchange(picture.region, area));
  const Object object = engine_.pull({picture}, inside(mask, area, style_.invert ? UINT8_MAX : 0),
                                     style_, identities_ ? inside(labels, area, 0) : MaskView{});
  for (const Instance& instance : report().left()) counter_.forget(instance.id);
  for (const Instance& instance : report().instances()) counter_.follow(instance, crossings);
  return object;
}

void Stream::drain() {
  engine_.drain();
  lastArea_ = {};
}

void Stream::reset() {
  engine_.reset();
  areas_.clear();
  lastArea_ = {};
}

}  // namespace govos
