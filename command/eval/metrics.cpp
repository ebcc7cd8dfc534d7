#include "eval/metrics.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <opencv2/imgproc.hpp>

namespace govos {
namespace {

/// The pixels that differ from the one to their right, below them, or below to the right.
cv::Mat outlineOf(const cv::Mat& mask) {
  cv::Mat padded;
  cv::copyMakeBorder(mask, padded, 0, 1, 0, 1, cv::BORDER_REPLICATE);
  const auto differs = [&](int x, int y) { return mask ^ padded(cv::Rect({x, y}, mask.size())); };
  return differs(1, 0) | differs(0, 1) | differs(1, 1);
}

/// The share of one outline that lies within `tolerance` of the other. Outlines are sparse, so
/// looking around each of their pixels is far quicker than a distance transform.
double covered(const cv::Mat& outline, const cv::Mat& other, int tolerance) {
  std::vector<int> reach;  // Along the row that is so many above or below.
  for (int dy = 0; dy <= tolerance; ++dy)
    reach.push_back(static_cast<int>(std::sqrt(tolerance * tolerance - dy * dy)));
  const auto meets = [&](cv::Point point, int dy) {
    const int y = point.y + dy;
    const int left = std::max(point.x - reach[std::abs(dy)], 0);
    const int right = std::min(point.x + reach[std::abs(dy)] + 1, other.cols);
    return y >= 0 && y < other.rows &&
           std::memchr(other.ptr(y, left), 255, right - left) != nullptr;
  };
  std::vector<cv::Point> points;
  cv::findNonZero(outline, points);
  const auto near = std::count_if(points.begin(), points.end(), [&](cv::Point point) {
    for (int dy = 0; dy <= tolerance; ++dy) {
      if (meets(point, dy) || meets(point, -dy)) return true;
    }
    return false;
  });
  return static_cast<double>(near) / static_cast<double>(points.size());
}

}  // namespace

double regionSimilarity(const cv::Mat& a, const cv::Mat& b) {
  const int either = cv::countNonZero(a | b);
  return either == 0 ? 1 : 1.0 * cv::countNonZero(a & b) / either;
}

double boundarySimilarity(const cv::Mat& found, const cv::Mat& truth) {
  const cv::Mat a = outlineOf(found);
  const cv::Mat b = outlineOf(truth);
  const cv::Rect boxA = cv::boundingRect(a);
  const cv::Rect boxB = cv::boundingRect(b);
  if (boxA.empty() || boxB.empty()) return boxA.empty() && boxB.empty() ? 1 : 0;
  const cv::Rect box = boxA | boxB;
  const int tolerance = cvCeil(0.008 * std::hypot(truth.cols, truth.rows));
  const double precision = covered(a(box), b(box), tolerance);
  const double recall = covered(b(box), a(box), tolerance);
  return precision + recall == 0 ? 0 : 2 * precision * recall / (precision + recall);
}

bool localised(const cv::Rect& found, const cv::Rect& truth) {
  const int both = (found & truth).area();
  return both > 0 && 2 * both >= found.area() + truth.area() - both;
}

double steadiness(const cv::Mat& mask, const cv::Mat& previous, const cv::Mat& backward) {
  cv::Mat_<cv::Vec2f> places;
  cv::resize(backward, places, mask.size());
  const float scaleX = static_cast<float>(mask.cols) / static_cast<float>(backward.cols);
  const float scaleY = static_cast<float>(mask.rows) / static_cast<float>(backward.rows);
  for (int y = 0; y < places.rows; ++y) {
    for (int x = 0; x < places.cols; ++x) {
      cv::Vec2f& place = places(y, x);
      place = {static_cast<float>(x) + scaleX * place[0],
               static_cast<float>(y) + scaleY * place[1]};
    }
  }
  cv::Mat moved;
  cv::remap(previous, moved, places, cv::noArray(), cv::INTER_NEAREST, cv::BORDER_REPLICATE);
  return regionSimilarity(mask, moved);
}

}  // namespace govos
