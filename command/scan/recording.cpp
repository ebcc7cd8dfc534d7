#include "scan/recording.h"

#include <opencv2/imgproc.hpp>

#include "segment/signals.h"

namespace govos {
namespace {

std::int64_t periodOf(const ScanOptions& options) {
  constexpr double kUsualRate = 5;
  return std::llround(GST_SECOND / options.lookingRate.value_or(kUsualRate));
}

}  // namespace

Recording::Recording(const std::string& input, const ScanOptions& options)
    : options_(options),
      source_(pipeline_, input,
              {.rate = options.rate,
               .network = options.network,
               .period = periodOf(options),
               .giveUp = [] { return caughtSignal() != 0; }}),
      finder_(options.times) {}

Recording::~Recording() {
  source_.abandon();
  pipeline_.stop();
}

cv::Mat Recording::draw(const Highlight& highlight) {
  constexpr double kLongestSide = 960;
  const cv::Mat rgb = reader_.read(highlight.sample.get(), source_.tags());
  const double width = rgb.cols * pixelShapeOf(highlight.sample.get());
  const double scale = std::min(kLongestSide / std::max<double>(width, rgb.rows), 1.0);
  cv::Mat picture;
  cv::resize(rgb, picture, {cvCeil(width * scale), cvCeil(rgb.rows * scale)}, 0, 0, cv::INTER_AREA);
  const auto place = [&](cv::Point point) {
    return cv::Point(point.x * picture.cols / rgb.cols, point.y * picture.rows / rgb.rows);
  };
  for (const FoundObject& mover : highlight.movers)
    cv::rectangle(picture, place(toCv(mover.box).tl()), place(toCv(mover.box).br()), {0, 255, 0},
                  2);
  return picture;
}

void Recording::report(const std::optional<MotionEvent>& event) {
  if (!event) return;
  const Highlight highlight = std::exchange(highlight_, {});
  progress_.clear();
  listener_(*event, options_.folder.empty() ? cv::Mat() : draw(highlight));
}

void Recording::take(const Found& found) {
  if (!GST_CLOCK_TIME_IS_VALID(found.time())) throw Error("Its frames have no times.");
  const auto time = static_cast<std::int64_t>(found.time());
  const auto length =
      static_cast<std::int64_t>(frameTimeOf(parseCaps(gst_sample_get_caps(found.sample()))));
  report(finder_.takeEnded(time));
  std::vector<FoundObject> movers =
      finder_.add(time, std::max(length, periodOf(options_)), found.objects());
  int area = 0;
  for (const FoundObject& mover : movers) area += mover.area;
  if (area > highlight_.area)
    highlight_ = {SampleRef(gst_sample_copy(found.sample())), std::move(movers), area};
  progress_.noteWritten(found.time());
  progress_.show();
  noteProgress();
}

void Recording::scan(Listener listener) {
  listener_ = std::move(listener);
  ElementOptions elements = options_.elements;
  elements.finite = false;
  GstElement* govos = appendStages(pipeline_, source_.video(), {}, elements);
  requireIdentities(govos, "govos scan");
  progress_.plan(source_.duration(), {});
  pipeline_.appendConsumer(govos, [this](GstSample* sample) { take(Found(sample)); });
  const auto finish = [this] {
    source_.abandon();
    pipeline_.stop();
    progress_.clear();
    std::optional<MotionEvent> last = finder_.finish();
    // The last frame that was looked at stands for more than is left.
    if (last && source_.duration() > last->start)
      last->end = std::min(last->end, source_.duration());
    report(last);
  };
  bool ended = false;
  try {
    pipeline_.run({keepWarning, [&] {
                     if (caughtSignal() != 0 && !std::exchange(ended, true)) source_.end();
                   }});
  } catch (const Error&) {
    finish();
    throw;
  }
  finish();
}

}  // namespace govos
