#include "networks/user_model.h"

#include "image/measures.h"

namespace govos {
namespace {

constexpr int kLongestPictureSide = 4096;
// RobustVideoMatting shrinks its picture by this input. Ours is small already.
constexpr std::string_view kShrinking = "downsample_ratio";

void parseLevels(const std::string& name, const std::string& text, bool positive,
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

std::size_t indexOf(const std::vector<Port>& ports, const std::string& name) {
  return std::find_if(ports.begin(), ports.end(),
                      [&](const Port& port) { return port.name == name; }) -
         ports.begin();
}

/// A tensor of one value, in the port's shape, with 1 for each length that it leaves open.
Tensor filled(const Port& port, float value) {
  Tensor tensor{port.dimensions, {}};
  double count = 1;
  for (std::int64_t& length : tensor.dimensions)
    count *= static_cast<double>(length = std::max<std::int64_t>(length, 1));
  // A larger one is then refused by the runtime, for having too few values.
  if (count * sizeof(float) <= kLargestTensorMiB << 20)
    tensor.values.assign(static_cast<std::size_t>(count), value);
  return tensor;
}

}  // namespace

UserModel::UserModel(std::unique_ptr<Network> network, const ExtraSettings& extras)
    : network_(std::move(network)), subject_(subjectOf(extras.model())), reader_(extras) {
  findInputs();
  readLevels(extras);
  tryOut(extras.modelOutputName());
}

/// RobustVideoMatting names its states r1i and r1o, r2i and r2o, and so on.
void UserModel::findInputs() {
  const std::vector<Port>& inputs = network_->inputs();
  int pictures = 0;
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    const std::string& name = inputs[k].name;
    const std::size_t output = indexOf(network_->outputs(), name.substr(0, name.size() - 1) + 'o');
    if (inputs.size() > 1 && name.ends_with('i') && output < network_->outputs().size()) {
      loops_.push_back({k, output});
    } else if (name != kShrinking) {
      picture_ = k;
      ++pictures;
    }
  }
  const Dimensions shape = pictures == 1 ? inputs[picture_].dimensions : Dimensions();
  const auto holdsColours = [&](int axis) { return shape[axis] == 3 || shape[axis] <= 0; };
  interleaved_ = shape.size() == 4 && shape[1] != 3 && (shape[3] == 3 || shape[1] > 0);
  if (shape.size() != 4 || shape[0] > 1 || !holdsColours(interleaved_ ? 3 : 1) ||
      inputs[picture_].type == NumberType::Unsupported ||
      *std::max_element(shape.begin(), shape.end()) > kLongestPictureSide) {
    throw Error(subject_ +
                " should take one picture, 1x3xHxW or 1xHxWx3 and up to 4096 a side, but takes " +
                (pictures == 1 ? describe(shape) : std::to_string(inputs.size()) + " inputs") +
                ".");
  }
}

void UserModel::readLevels(const ExtraSettings& extras) {
  const NumberType type = network_->inputs()[picture_].type;
  if (recurrent()) {
    mean_.fill(0);
    deviation_.fill(1);
  }
  parseLevels("model-mean", extras.modelMean(), false, mean_);
  parseLevels("model-deviation", extras.modelDeviation(), true, deviation_);
  if (type == NumberType::Real) return;
  // Whole numbers are the levels themselves.
  mean_.fill(type == NumberType::SignedByte ? 128.0F / 255 : 0);
  deviation_.fill(1.0F / 255);
}

void UserModel::tryOut(const std::string& outputName) {
  const std::vector<Port>& outputs = network_->outputs();
  if (outputs.empty()) throw Error(subject_ + " has no output.");
  if (!outputName.empty() && indexOf(outputs, outputName) == outputs.size()) {
    std::string names;
    for (const Port& port : outputs) names += (names.empty() ? "" : ", ") + excerpt(port.name);
    throw Error(subject_ + " has no output " + excerpt(outputName) + ". It has " + names + ".");
  }
  const Dimensions& shape = network_->inputs()[picture_].dimensions;
  std::vector<Tensor> results(outputs.size());
  Tensor picture;
  const auto attempt = [&] {
    constexpr int kTrialSide = 128;
    const auto side = [&](int axis) {
      return static_cast<int>(std::max<std::int64_t>(shape[interleaved_ ? axis - 1 : axis], 0));
    };
    size_ = {side(3), side(2)};
    picture.resize(3, {size_.width > 0 ? size_.width : kTrialSide,
                       size_.height > 0 ? size_.height : kTrialSide});
    std::vector<Tensor*> wanted(outputs.size());
    for (std::size_t k = 0; k < outputs.size(); ++k) {
      const bool loops =
          std::any_of(loops_.begin(), loops_.end(), [k](Loop l) { return l.output == k; });
      if (outputs[k].type != NumberType::Unsupported && !loops) wanted[k] = &results[k];
    }
    Memory memory;
    infer(picture, memory, wanted);
  };
  try {
    attempt();
  } catch (const Error& error) {
    if (shape[1] > 0 || shape[3] > 0) throw;
    interleaved_ = true;
    try {
      attempt();
    } catch (const Error&) {
      throw Error(error.what());
    }
  }

  // One or two channels are a mask, and three are mostly a picture. The first of the best is taken.
  const auto rank = [&](const Tensor& result) {
    const std::optional<MapLayout> layout = MapLayout::of(result.dimensions, picture.size());
    return !layout ? 3 : layout->channels <= 2 ? 0 : layout->channels > 3 ? 1 : 2;
  };
  mask_ =
      !outputName.empty()
          ? indexOf(outputs, outputName)
          : std::min_element(results.begin(), results.end(), [&](const Tensor& a, const Tensor& b) {
              return rank(a) < rank(b);
            }) - results.begin();
  Plane object;
  reader_.read(results[mask_], outputs[mask_].type, picture.size(), object);
}

Tensor UserModel::inputOf(const Tensor& picture) const {
  const auto [width, height] = picture.size();
  const int area = width * height;
  Tensor input{interleaved_ ? Dimensions{1, height, width, 3} : picture.dimensions, picture.values};
  for (int c = 0; c < 3; ++c) {
    const float* levels = picture.channel(c);
    for (int i = 0; i < area; ++i)
      input.values[interleaved_ ? 3 * i + c : c * area + i] =
          (levels[i] / 255 - mean_[c]) / deviation_[c];
  }
  return input;
}

void UserModel::infer(const Tensor& picture, Memory& memory, std::vector<Tensor*> results) const {
  const std::vector<Port>& ports = network_->inputs();
  std::vector<Tensor> inputs(ports.size());
  for (std::size_t k = 0; k < ports.size(); ++k)
    inputs[k] =
        k == picture_ ? inputOf(picture) : filled(ports[k], ports[k].name == kShrinking ? 1 : 0);
  const bool begun = !memory.empty();
  memory.resize(loops_.size());
  for (std::size_t k = 0; k < loops_.size(); ++k) {
    if (begun) std::swap(inputs[loops_[k].input], memory[k]);
    results[loops_[k].output] = &memory[k];
  }
  std::vector<const Tensor*> given;
  given.reserve(inputs.size());
  for (const Tensor& input : inputs) given.push_back(&input);
  network_->run(given, results);
}

void UserModel::run(const Tensor& picture, Memory& memory, Plane& object) const {
  Tensor output;
  std::vector<Tensor*> results(network_->outputs().size());
  results[mask_] = &output;
  infer(picture, memory, results);
  reader_.read(output, network_->outputs()[mask_].type, picture.size(), object);
}

}  // namespace govos
