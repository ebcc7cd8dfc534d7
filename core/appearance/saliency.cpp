#include "appearance/saliency.h"

#include "image/measures.h"

namespace govos {
namespace {

constexpr int kLongestSide = 4096;

std::string describe(const Dimensions& dimensions) {
  std::string text;
  for (const std::int64_t length : dimensions)
    text.append(text.empty() ? "" : "x").append(length > 0 ? std::to_string(length) : "?");
  return text.empty() ? "no tensor of 32-bit floats" : text;
}

void readLevels(const std::string& name, const std::string& text, bool positive,
                std::array<float, 3>& levels) {
  const auto fail = [&] {
    throw Error(name + ": " + excerpt(text) + " is not one number or three" +
                (positive ? ", above 0." : "."));
  };
  std::vector<Measure> numbers;
  try {
    numbers = parseMeasures(text);
  } catch (const Error&) {
    fail();
  }
  if (numbers.size() == 2 || numbers.size() > 3) fail();
  for (std::size_t c = 0; c < 3 && !numbers.empty(); ++c) {
    levels[c] = static_cast<float>(numbers[c % numbers.size()].value);
    if (positive && levels[c] <= 0) fail();
  }
}

}  // namespace

Saliency::Saliency(std::unique_ptr<Network> network, std::string subject,
                   const ExtraSettings& extras)
    : network_(std::move(network)), subject_(std::move(subject)) {
  const std::vector<Dimensions> inputs = network_->inputs();
  const Dimensions input = inputs.size() == 1 ? inputs[0] : Dimensions();
  interleaved_ = input.size() == 4 && input[1] != 3;
  if (input.size() != 4 || input[0] > 1 || input[interleaved_ ? 3 : 1] != 3 ||
      *std::max_element(input.begin(), input.end()) > kLongestSide) {
    throw Error(
        subject_ +
        " should take one picture of floats, 1x3xHxW or 1xHxWx3 and up to 4096 a side, but takes " +
        (inputs.size() == 1 ? describe(input) : std::to_string(inputs.size()) + " inputs") + ".");
  }
  const auto side = [&](int k) {
    return static_cast<int>(std::max<std::int64_t>(input[interleaved_ ? k - 1 : k], 0));
  };
  size_ = {side(3), side(2)};
  if (extras.model().empty()) return;
  readLevels("model-mean", extras.modelMean(), false, mean_);
  readLevels("model-deviation", extras.modelDeviation(), true, deviation_);
  logOdds_ = extras.modelOutput() == ModelOutput::LogOdds;

  constexpr int kTrialSide = 96;
  Run trial;
  trial.picture.resize(3, {size_.width > 0 ? size_.width : kTrialSide,
                           size_.height > 0 ? size_.height : kTrialSide});
  run(trial);
}

void Saliency::run(Run& run) const {
  const auto [width, height] = run.picture.size;
  const int area = width * height;
  run.input.dimensions =
      interleaved_ ? Dimensions{1, height, width, 3} : Dimensions{1, 3, height, width};
  run.input.values.resize(run.picture.values.size());
  for (int c = 0; c < 3; ++c) {
    for (int i = 0; i < area; ++i) {
      run.input.values[interleaved_ ? 3 * i + c : c * area + i] =
          (run.picture.channel(c)[i] / 255 - mean_[c]) / deviation_[c];
    }
  }
  network_->runFirst(run.input, run.output);
  readOutput(run.output, run.chance);
}

/// One map, or two: the background's and the object's.
void Saliency::readOutput(const Array& output, Plane& chance) const {
  Dimensions sides = output.dimensions;
  std::erase(sides, 1);
  const bool planar = sides.size() == 3 && sides[0] == 2;
  const bool paired = sides.size() == 3 && !planar && sides[2] == 2;
  if (planar || paired) sides.erase(planar ? sides.begin() : sides.end() - 1);
  if (sides.size() != 2 || std::min(sides[0], sides[1]) < 4 ||
      std::max(sides[0], sides[1]) > kLongestSide) {
    throw Error(subject_ + " should give a map of HxW, in one channel or two, but gives " +
                describe(output.dimensions) + ".");
  }
  chance.resize({static_cast<int>(sides[1]), static_cast<int>(sides[0])});
  for (int i = 0; i < chance.area(); ++i) {
    const float value = output.values[planar ? chance.area() + i : paired ? 2 * i + 1 : i];
    const float other = planar || paired ? output.values[planar ? i : 2 * i] : 0;
    if (std::isnan(value - other)) throw Error(subject_ + " gives values that are not numbers.");
    if (!logOdds_ && std::abs(value - 0.5F) > 0.55F)
      throw Error(subject_ +
                  " should give probabilities from 0 to 1. If they are log-odds, set "
                  "model-output=log-odds.");
    // Never denormal.
    chance[i] =
        std::clamp(logOdds_ ? 1 / (1 + std::exp(lesser(other - value, 12))) : value, 1e-5F, 1.0F);
  }
}

}  // namespace govos
