#include "segment/object_sheet.h"

#include <opencv2/imgproc.hpp>

#include "image/rects.h"

namespace govos {
namespace {

constexpr int kSide = 240;  // Of a view, in pixels.
constexpr int kGap = 8;
constexpr int kTextLine = 24;

/// Large, sure, and not cut off by the picture's edge.
double meritOf(const Instance& object, cv::Size picture) {
  const cv::Rect box = toCv(object.box);
  const bool whole = (box & cv::Rect(1, 1, picture.width - 2, picture.height - 2)) == box;
  return object.area * object.confidence * (whole ? 1 : 0.5);
}

/// Its surroundings are darkened, so that nobody takes a neighbour for it.
cv::Mat viewOf(const Instance& object, const cv::Mat& rgb, const cv::Mat& labels,
               double pixelShape) {
  const double side = 1.2 * std::max<double>(object.box.width * pixelShape, object.box.height);
  const cv::Rect part =
      toCv(widened(object.box, {static_cast<int>(side / pixelShape), static_cast<int>(side)},
                   {rgb.cols, rgb.rows}));
  cv::Mat view = rgb(part) * 0.5;
  rgb(part).copyTo(view, labels(part) == object.label);
  const double scale = kSide / std::max<double>(part.width * pixelShape, part.height);
  const auto scaled = [&](double length) { return std::clamp(cvRound(length * scale), 1, kSide); };
  cv::resize(view, view, {scaled(part.width * pixelShape), scaled(part.height)}, 0, 0,
             scale < 1 ? cv::INTER_AREA : cv::INTER_CUBIC);
  return view;
}

void putLine(cv::Mat& sheet, const std::string& text, cv::Point start, double scale) {
  cv::putText(sheet, text, start, cv::FONT_HERSHEY_SIMPLEX, scale, cv::Scalar::all(255), 1,
              cv::LINE_AA);
}

}  // namespace

void ObjectSheet::write(const Found& found) {
  constexpr double kBetter = 1.1;
  const cv::Mat labels = found.labels();
  cv::Mat rgb;
  for (const FoundObject& object : found.objects()) {
    Entry& entry = entries_.try_emplace(object.id, Entry{found.time()}).first->second;
    entry.last = found.time();
    entry.objectClass = object.objectClass;
    const double merit = meritOf(object, labels.size());
    if (merit <= kBetter * entry.merit) continue;
    if (rgb.empty()) rgb = reader_.read(found.sample(), source_.tags());
    entry.merit = merit;
    entry.view = viewOf(object, rgb, labels, pixelShapeOf(found.sample()));
  }
}

void ObjectSheet::finish() {
  const cv::Size tile(kSide + kGap, kSide + 2 * kTextLine + 2 * kGap);
  const int count = std::max(static_cast<int>(entries_.size()), 1);
  const int columns = std::max(std::min(count, 5), cvCeil(std::sqrt(count)));
  cv::Mat sheet((count + columns - 1) / columns * tile.height + kGap, columns * tile.width + kGap,
                CV_8UC3, cv::Scalar::all(24));
  if (entries_.empty()) putLine(sheet, "No objects", {2 * kGap, 2 * kTextLine}, 0.7);
  const auto clock = [&](GstClockTime time) {
    return clockText(start_ + static_cast<std::int64_t>(time));
  };
  int place = 0;
  for (const auto& [id, entry] : entries_) {
    const cv::Point corner(place % columns * tile.width + kGap,
                           place / columns * tile.height + kGap);
    const cv::Point inset((kSide - entry.view.cols) / 2, (kSide - entry.view.rows) / 2);
    entry.view.copyTo(sheet(cv::Rect(corner + inset, entry.view.size())));
    putLine(sheet, std::to_string(id) + "  " + nameOf(entry.objectClass),
            corner + cv::Point(0, kSide + kTextLine), 0.7);
    putLine(sheet, clock(entry.first) + " to " + clock(entry.last),
            corner + cv::Point(0, kSide + 2 * kTextLine), 0.5);
    ++place;
  }
  writeStill(sheet, format_, channel_);
}

}  // namespace govos
