#include "demo/spoiler.h"

#include <map>
#include <opencv2/imgproc.hpp>

namespace govos {
namespace {

struct Moment {
  int frame;
  double strength;

  /// Lights are on for the second 30 frames of every 60.
  [[nodiscard]] bool switched() const { return frame % 60 >= 30; }
};

/// Multiplies by gain(x, y), for places in short sides from the middle.
template <typename Gain>
void light(cv::Mat& picture, const Gain& gain) {
  const double unit = std::min(picture.cols, picture.rows);
  for (int y = 0; y < picture.rows; ++y) {
    for (int x = 0; x < picture.cols; ++x)
      picture.at<cv::Vec3b>(y, x) *=
          gain((x - picture.cols / 2.0) / unit, (y - picture.rows / 2.0) / unit);
  }
}

void grey(cv::Mat& picture, Moment /*moment*/) {
  cv::Mat levels;
  cv::cvtColor(picture, levels, cv::COLOR_RGB2GRAY);
  cv::cvtColor(levels, picture, cv::COLOR_GRAY2RGB);
}

void noise(cv::Mat& picture, Moment moment) {
  cv::Mat grain(picture.size(), CV_16S);
  cv::RNG(moment.frame + 1).fill(grain, cv::RNG::NORMAL, 0, 6 * moment.strength);
  cv::merge(std::vector(3, grain), grain);
  cv::add(picture, grain, picture, cv::noArray(), CV_8U);
}

void night(cv::Mat& picture, Moment moment) {
  grey(picture, moment);
  picture.convertTo(picture, CV_8U, 0.1, 14);
  noise(picture, moment);
}

void haze(cv::Mat& picture, Moment moment) {
  const double left = std::pow(0.15, moment.strength);
  picture.convertTo(picture, CV_8U, left, 180 * (1 - left));
}

void infrared(cv::Mat& picture, Moment moment) {
  if (!moment.switched()) return;
  grey(picture, moment);
  light(picture,
        [&](double x, double y) { return 1.1 * std::exp(-2 * moment.strength * (x * x + y * y)); });
}

void spot(cv::Mat& picture, double place, double power) {
  light(picture, [&](double x, double y) {
    return 0.5 + 0.7 * power * std::exp(-10 * ((x - place) * (x - place) + y * y));
  });
}

void lamp(cv::Mat& picture, Moment moment) {
  spot(picture, 0.1, moment.switched() ? moment.strength : 0);
}

void headlight(cv::Mat& picture, Moment moment) {
  spot(picture, 0.8 * std::sin(moment.frame / 25.0 - 1), moment.strength);
}

void cloud(cv::Mat& picture, Moment moment) {
  const double edge = 0.9 * std::sin(moment.frame / 25.0 - 1);
  light(picture, [&](double x, double y) {
    return 1 - 0.35 * moment.strength / (1 + std::exp(10 * (x + 0.4 * y - edge)));
  });
}

void flicker(cv::Mat& picture, Moment moment) {
  light(picture, [&](double /*x*/, double y) {
    return 1 + 0.08 * moment.strength * std::sin(20 * y + moment.frame / 2.0);
  });
}

cv::Mat shaken(const cv::Mat& picture, Moment moment, int flags) {
  const double reach = moment.strength * std::min(picture.cols, picture.rows) / 80;
  cv::Mat matrix = cv::getRotationMatrix2D(cv::Point2f(picture.size()) / 2,
                                           0.7 * moment.strength * std::sin(1.3 * moment.frame), 1);
  matrix.col(2) += cv::Vec2d(std::sin(1.7 * moment.frame), std::sin(2.3 * moment.frame)) * reach;
  cv::Mat result;
  cv::warpAffine(picture, result, matrix, picture.size(), cv::INTER_LINEAR | flags,
                 cv::BORDER_REPLICATE);
  return result;
}

void shake(cv::Mat& picture, Moment moment) {
  shaken(picture, moment, 0).copyTo(picture);
}

/// Looks at the picture through a lens: the pixel at a place p from the middle, in half diagonals,
/// shows what lies at p * scale(|p|^2). Or it undoes that.
template <typename Scale>
cv::Mat throughLens(const cv::Mat& picture, bool undo, const Scale& scale) {
  constexpr int kRounds = 8;
  const cv::Point2d middle((picture.cols - 1) / 2.0, (picture.rows - 1) / 2.0);
  cv::Mat2f places(picture.size());
  places.forEach([&](cv::Vec2f& place, const int* at) {
    const cv::Point2d own = cv::Point2d(at[1], at[0]) - middle;
    const double square = own.dot(own) / (middle.dot(middle) + 1);
    double factor = undo ? 1 : scale(square);
    for (int round = 0; round < kRounds && undo; ++round)
      factor = 1 / scale(square * factor * factor);
    place = cv::Point2f(middle + own * factor);
  });
  cv::Mat result;
  cv::remap(picture, result, places, {}, cv::INTER_LINEAR,
            undo ? cv::BORDER_CONSTANT : cv::BORDER_REFLECT);
  return result;
}

/// In and out again, by up to 1.5% in a frame.
cv::Mat zoomed(const cv::Mat& picture, Moment moment, bool undo) {
  const double zoom = std::exp(0.15 * moment.strength * (1 - std::cos(moment.frame / 10.0)));
  return throughLens(picture, undo, [zoom](double /*square*/) { return 1 / zoom; });
}

cv::Mat bulged(const cv::Mat& picture, Moment moment, bool undo) {
  const double bulge = 0.25 * moment.strength;
  return throughLens(picture, undo,
                     [bulge](double square) { return (1 + bulge * square) / (1 + bulge); });
}

void zoom(cv::Mat& picture, Moment moment) {
  zoomed(picture, moment, false).copyTo(picture);
}

void barrel(cv::Mat& picture, Moment moment) {
  bulged(picture, moment, false).copyTo(picture);
}

/// Things that fall `speed` short sides in a frame. Each is smeared over `smear` of that way.
void fall(cv::Mat& picture, Moment moment, double speed, double smear, double opacity) {
  const double unit = std::min(picture.cols, picture.rows);
  cv::Mat layer = picture.clone();
  cv::RNG random(1);
  for (int k = 0; k < 120 * moment.strength; ++k) {
    const double across = random.uniform(0.0, 0.4);
    const cv::Point2d step = cv::Point2d(across, 1) * unit * speed * random.uniform(0.6, 1.4);
    const double x =
        std::fmod(random.uniform(0, picture.cols) + step.x * moment.frame, picture.cols);
    const cv::Point2d place(
        x, std::fmod(random.uniform(0, picture.rows) + step.y * moment.frame, picture.rows));
    cv::line(layer, place, place + step * smear, cv::Scalar::all(235),
             std::max(static_cast<int>(unit / (smear > 0 ? 240 : 100)), 1), cv::LINE_AA);
  }
  cv::addWeighted(picture, 1 - opacity, layer, opacity, 0, picture);
}

void rain(cv::Mat& picture, Moment moment) {
  fall(picture, moment, 0.06, 1, 0.4);
}

void snow(cv::Mat& picture, Moment moment) {
  fall(picture, moment, 0.012, 0, 1);
}

void write(cv::Mat& picture, const std::string& text, cv::Point2d place, const cv::Scalar& colour) {
  const double scale = std::min(picture.cols, picture.rows) / 360.0;
  const cv::Point2d corner(place.x * picture.cols, place.y * picture.rows);
  for (const auto& [ink, width] : {std::pair(cv::Scalar(), 8), {colour, 3}}) {
    cv::putText(picture, text, corner, cv::FONT_HERSHEY_SIMPLEX, scale, ink,
                std::max(static_cast<int>(width * scale), 1), cv::LINE_AA);
  }
}

void logo(cv::Mat& picture, Moment /*moment*/) {
  write(picture, "NEWS 24", {0.72, 0.9}, {255, 255, 0});
}

void clock(cv::Mat& picture, Moment moment) {
  write(picture, cv::format("CAM1 12:00:%06.3f", std::fmod(moment.frame / 24.0, 60)), {0.04, 0.13},
        cv::Scalar::all(255));
}

const std::map<std::string, void (*)(cv::Mat&, Moment)>& spoilers() {
  static const std::map<std::string, void (*)(cv::Mat&, Moment)> kSpoilers{
      {"grey", grey},   {"noise", noise},         {"night", night},   {"infrared", infrared},
      {"lamp", lamp},   {"headlight", headlight}, {"cloud", cloud},   {"flicker", flicker},
      {"shake", shake}, {"rain", rain},           {"snow", snow},     {"logo", logo},
      {"clock", clock}, {"zoom", zoom},           {"barrel", barrel}, {"haze", haze}};
  return kSpoilers;
}

}  // namespace

std::vector<std::string> spoilerNames() {
  std::vector<std::string> names;
  for (const auto& [name, spoiler] : spoilers()) names.push_back(name);
  return names;
}

void spoil(const std::string& name, int frame, cv::Mat& picture, double strength) {
  if (spoilers().contains(name)) spoilers().at(name)(picture, {frame, strength});
}

cv::Mat unspoil(const std::string& name, int frame, const cv::Mat& mask) {
  if (name == "zoom") return zoomed(mask, {frame, 1}, true);
  if (name == "barrel") return bulged(mask, {frame, 1}, true);
  return name == "shake" ? shaken(mask, {frame, 1}, cv::WARP_INVERSE_MAP) : mask;
}

}  // namespace govos
