#include "networks/model_output.h"

#include "image/measures.h"

namespace govos {
namespace {

constexpr int kLeastMapSide = 4;
constexpr int kLongestMapSide = 4096;

/// Eight bits span the range of a probability.
float probabilityOf(float value, NumberType type) {
  if (type == NumberType::UnsignedByte) return value / 255;
  return type == NumberType::SignedByte ? (value + 128) / 255 : value;
}

bool areProbabilities(const Tensor& output, NumberType type) {
  return std::all_of(output.values.begin(), output.values.end(), [type](float value) {
    return std::abs(probabilityOf(value, type) - 0.5F) <= 0.55F;
  });
}

}  // namespace

std::string describe(const Dimensions& dimensions) {
  std::string text;
  for (const std::int64_t length : dimensions)
    text.append(text.empty() ? "" : "x").append(length > 0 ? std::to_string(length) : "?");
  return text.empty() ? "no tensor of a known shape" : text;
}

std::optional<MapLayout> MapLayout::of(Dimensions dimensions, Size picture) {
  std::erase(dimensions, 1);
  if (dimensions.size() == 2) dimensions.insert(dimensions.begin(), 1);
  if (dimensions.size() != 3 ||
      *std::max_element(dimensions.begin(), dimensions.end()) > kLongestMapSide) {
    return {};
  }
  const auto length = [&](int axis) { return static_cast<int>(dimensions[axis]); };
  const MapLayout planar{{length(2), length(1)}, length(0), false};
  const MapLayout interleaved{{length(1), length(0)}, length(2), true};
  const bool last = planar.size != picture &&
                    (interleaved.size == picture || interleaved.channels < planar.channels);
  const MapLayout& layout = last ? interleaved : planar;
  if (std::min(layout.size.width, layout.size.height) < kLeastMapSide || layout.channels < 1)
    return {};
  return layout;
}

OutputReader::OutputReader(const ExtraSettings& extras)
    : subject_(subjectOf(extras.model())), logOdds_(extras.modelOutput() == ModelOutput::LogOdds) {
  const auto fail = [&] {
    throw Error("model-classes: " + excerpt(extras.modelClasses()) +
                " is not a list of class numbers.");
  };
  try {
    for (const auto [value, share] : parseMeasures(extras.modelClasses())) {
      if (share || value < 0 || value != std::floor(value)) fail();
      classes_.push_back(static_cast<float>(value));
    }
  } catch (const Error&) {
    fail();
  }
}

bool OutputReader::counts(float index) const {
  return classes_.empty() ? index > 0
                          : std::find(classes_.begin(), classes_.end(), index) != classes_.end();
}

void OutputReader::readMap(const Tensor& output, NumberType type, Plane& object) const {
  const std::vector<float>& values = output.values;
  const bool numbered =
      type == NumberType::Integer ||
      (type == NumberType::UnsignedByte &&
       (!classes_.empty() || *std::max_element(values.begin(), values.end()) <= 1));
  if (!numbered && !classes_.empty())
    throw Error(subject_ + " gives one map, and has no classes for model-classes to choose.");
  if (!numbered && !logOdds_ && !areProbabilities(output, type)) {
    throw Error(subject_ +
                " should give probabilities from 0 to 1. If they are log-odds, set "
                "model-output=log-odds.");
  }
  for (int i = 0; i < object.area(); ++i) {
    object[i] = numbered   ? static_cast<float>(counts(values[i]))
                : logOdds_ ? logistic(values[i])
                           : flushed(clampUnit(probabilityOf(values[i], type)));
  }
}

void OutputReader::readClasses(const Tensor& output, NumberType type, const MapLayout& layout,
                               Plane& object) const {
  for (const float index : classes_) {
    if (index < static_cast<float>(layout.channels)) continue;
    throw Error(subject_ + " has the classes 0 to " + std::to_string(layout.channels - 1) +
                ", and model-classes names " + std::to_string(static_cast<int>(index)) + ".");
  }
  const bool softmax = logOdds_ || !areProbabilities(output, type);
  for (int i = 0; i < object.area(); ++i) {
    const auto at = [&](int k) {
      return output.values[layout.interleaved ? i * layout.channels + k : k * object.area() + i];
    };
    float highest = at(0);
    for (int k = 1; k < layout.channels; ++k) highest = greater(highest, at(k));
    float wanted = 0;
    float all = 0;
    for (int k = 0; k < layout.channels; ++k) {
      const float weight =
          softmax ? std::exp(greater(at(k) - highest, -12)) : probabilityOf(at(k), type);
      all += weight;
      wanted += counts(static_cast<float>(k)) ? weight : 0;
    }
    object[i] = flushed(clampUnit(softmax ? wanted / all : wanted));
  }
}

void OutputReader::read(const Tensor& output, NumberType type, Size picture, Plane& object) const {
  const std::optional<MapLayout> layout = MapLayout::of(output.dimensions, picture);
  if (!layout) {
    throw Error(subject_ + " should give a map of HxW, or one for each class, but gives " +
                describe(output.dimensions) + ".");
  }
  if (std::any_of(output.values.begin(), output.values.end(),
                  [](float v) { return std::isnan(v); }))
    throw Error(subject_ + " gives values that are not numbers.");
  object.resize(layout->size);
  if (layout->channels == 1) return readMap(output, type, object);
  readClasses(output, type, *layout, object);
}

}  // namespace govos
