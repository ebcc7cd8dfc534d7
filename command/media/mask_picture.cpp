#include "media/mask_picture.h"

#include <algorithm>
#include <map>
#include <opencv2/imgproc.hpp>

#include "image/mask_reader.h"

namespace govos {
namespace {

constexpr int kWhite = 0xFFFFFF;
constexpr std::size_t kMostShades = 16;  // More than this, up to white, are no labels.
constexpr int kDistinct = 48;            // Levels between two colours that noise cannot confuse.

using Channels = std::vector<cv::Mat>;  // One of grey, or three of red, green and blue.

cv::Mat likelihoodOf(const Channels& planes) {
  Picture picture;
  picture.model = planes.size() == 1 ? ColourModel::Grey : ColourModel::Rgb;
  picture.region = {0, 0, planes[0].cols, planes[0].rows};
  for (std::size_t c = 0; c < planes.size(); ++c)
    picture.components[c] = {planes[c].data, static_cast<std::ptrdiff_t>(planes[c].step)};
  cv::Mat mask(planes[0].size(), CV_8U);
  readMask(picture, {mask.data, mask.cols, picture.region.size()});
  return mask;
}

/// 0xRRGGBB for each pixel. Floats hold that exactly, and OpenCV's filters take them.
cv::Mat1f coloursOf(const Channels& planes) {
  cv::Mat1f colours(planes[0].size(), 0);
  for (std::size_t c = 0; c < 3; ++c) {
    cv::Mat1f level;
    planes[c % planes.size()].convertTo(level, CV_32F);
    colours = colours * 256 + level;
  }
  return colours;
}

int distanceOf(int a, int b) {
  const auto along = [&](int shift) { return std::abs((a >> shift & 255) - (b >> shift & 255)); };
  return std::max({along(0), along(8), along(16)});
}

/// Each colour's label, from 1 in the order met. Black is 0. It stops when there are too many.
std::map<int, int> numberColours(const cv::Mat1f& colours) {
  std::map<int, int> labels{{0, 0}};
  float last = 0;
  for (const float colour : colours) {
    if (colour != last) labels.try_emplace(static_cast<int>(last = colour), labels.size());
    if (labels.size() > 256) break;
  }
  return labels;
}

/// Black, and the distinct colours that fill areas.
std::vector<int> plateausOf(const cv::Mat1f& colours, const cv::Mat1b& edges) {
  constexpr int kLeastPixels = 25;
  std::map<int, int> areas;
  for (int i = 0; i < static_cast<int>(colours.total()); ++i) {
    if (edges(i) == 0) ++areas[static_cast<int>(colours(i))];
  }
  std::vector<std::pair<int, int>> largest(areas.begin(), areas.end());
  std::stable_sort(largest.begin(), largest.end(),
                   [](auto a, auto b) { return a.second > b.second; });
  std::vector<int> plateaus{0};
  for (const auto& [colour, area] : largest) {
    const auto near = [own = colour](int other) { return distanceOf(own, other) < kDistinct; };
    if (area >= kLeastPixels && std::none_of(plateaus.begin(), plateaus.end(), near))
      plateaus.push_back(colour);
  }
  return plateaus;
}

/// Whether lossy compression has left its faint ripples around the strong edges. Without this, the
/// few levels of a good JPEG would pass for labels.
bool hasRipples(const cv::Mat1f& colours) {
  constexpr int kFaint = 8;            // Levels.
  constexpr double kLeastShare = 0.1;  // Of the strong edges' length.
  int ripples = 0;
  int steps = 0;
  for (const cv::Mat1f& lines : {colours, cv::Mat1f(colours.t())}) {
    for (int y = 0; y < lines.rows; ++y) {
      for (int x = 1; x + 1 < lines.cols; ++x) {
        const auto gap = [&](int other) {
          return distanceOf(static_cast<int>(lines(y, x)), static_cast<int>(lines(y, other)));
        };
        steps += gap(x - 1) >= kDistinct ? 1 : 0;
        ripples += gap(x - 1) > 0 && gap(x - 1) <= kFaint && gap(x + 1) > 0 ? 1 : 0;
      }
    }
  }
  return steps > 0 && ripples > kLeastShare * steps;
}

template <typename LabelOf>
cv::Mat labelled(const cv::Mat1f& colours, const LabelOf& labelOf) {
  cv::Mat1b labels(colours.size());
  std::transform(colours.begin(), colours.end(), labels.begin(), [&](float colour) {
    return static_cast<std::uint8_t>(labelOf(static_cast<int>(colour)));
  });
  return labels;
}

MaskFile oneObject(const cv::Mat& mask, std::string note = "") {
  double highest = 0;
  cv::minMaxLoc(mask, nullptr, &highest);
  return {mask, (mask > std::floor(highest / 2)) / 255, {}, std::move(note)};
}

MaskFile fromOpaque(const Channels& planes) {
  const bool grey = planes.size() == 1;
  if (grey && cv::countNonZero((planes[0] != 0) & (planes[0] != 255)) == 0)
    return oneObject(planes[0]);
  const cv::Mat1f colours = coloursOf(planes);
  cv::Mat lowest;
  cv::Mat highest;
  cv::erode(colours, lowest, {});
  cv::dilate(colours, highest, {});
  // Among labels, a pixel lies between a lower and a higher neighbour only where three of them
  // meet.
  constexpr double kMostBetween = 0.15;
  const cv::Mat edges = lowest != highest;
  const bool hard = cv::countNonZero((lowest < colours) & (colours < highest)) <=
                        kMostBetween * cv::countNonZero(edges) &&
                    !hasRipples(colours);
  const std::map<int, int> numbers = numberColours(colours);
  const bool white = numbers.contains(kWhite);
  const bool few = numbers.size() <= kMostShades;
  const std::string several =
      "a label for each of " + std::to_string(numbers.size() - 1) + " objects";
  const bool background = cv::countNonZero(colours) < static_cast<int>(colours.total());
  if (hard && background && (few || (grey ? !white : numbers.size() <= 256))) {
    const cv::Mat labels = grey && !white
                               ? planes[0]
                               : labelled(colours, [&](int colour) { return numbers.at(colour); });
    // Many light greys may as well be probabilities, and as those they mean nearly the same.
    const bool graded = grey && !few && cv::countNonZero(planes[0] > 127) > 0;
    return {graded ? planes[0] : labels != 0, labels, {}, grey && white ? several : ""};
  }

  const std::vector<int> plateaus = plateausOf(colours, edges);
  if (grey || plateaus.size() <= 2 || plateaus.size() > kMostShades)
    return oneObject(likelihoodOf(planes), plateaus.size() > 2 ? "one object with soft edges" : "");
  const cv::Mat labels = labelled(colours, [&](int colour) {
    return std::min_element(
               plateaus.begin(), plateaus.end(),
               [&](int a, int b) { return distanceOf(a, colour) < distanceOf(b, colour); }) -
           plateaus.begin();
  });
  return {labels != 0,
          labels,
          {},
          "a colour for each of " + std::to_string(plateaus.size() - 1) + " objects"};
}

}  // namespace

MaskFile interpretMask(const cv::Mat& picture) {
  constexpr int kTint = 8;  // Levels that JPEG may add to a grey.
  Channels planes;
  cv::split(picture, planes);
  const cv::Mat alpha =
      planes.size() == 4 && cv::countNonZero(planes[3] < 128) > 0 ? planes[3] : cv::Mat();
  planes.resize(std::min<std::size_t>(planes.size(), 3));
  if (planes.size() == 3 && std::max(cv::norm(planes[0], planes[1], cv::NORM_INF),
                                     cv::norm(planes[0], planes[2], cv::NORM_INF)) <= kTint) {
    planes.resize(1);
  }
  if (alpha.empty()) return fromOpaque(planes);

  // A cut-out has many colours, and a silhouette has one. A few are labels, of which black is none.
  for (cv::Mat& plane : planes) plane.setTo(0, alpha < 128);
  const cv::Mat1f colours = coloursOf(planes);
  const std::size_t count = numberColours(colours).size() - 1;
  const bool blackToo = cv::countNonZero((colours == 0) & (alpha > 127)) > 0;
  if (count >= kMostShades || count + (blackToo ? 1 : 0) <= 1) return oneObject(alpha);
  MaskFile result = fromOpaque(planes);
  result.note = "the labels that its colours give, and not its alpha";
  return result;
}

}  // namespace govos
