#include "networks/sam.h"

#include <utility>

#include "networks/model_folder.h"
#include "networks/trunk.h"

namespace govos {
namespace {

/// Adds an entry along a tensor's first axis.
void append(Tensor& tensor, std::span<const float> entry) {
  ++tensor.dimensions[0];
  tensor.values.insert(tensor.values.end(), entry.begin(), entry.end());
}

void append(Tensor& tensor, std::size_t number) {
  append(tensor, std::array{static_cast<float>(number)});
}

}  // namespace

Sam::Sam(const std::filesystem::path& folder, const SessionOptions& options) {
  const SessionOptions cpu{.runtime = options.runtime, .threads = options.threads};
  const auto loadHeavy = [&](const std::string& name) {
    if (options.provider == InferenceProvider::Cpu)
      return loadSealed(cpu, folder / (name + ".onnx"));
    return loadSealed({findProviderRuntime(options.runtime.parent_path()), options.provider,
                       options.device, options.threads},
                      folder / (name + "-float.onnx"));
  };
  encoder_ = loadHeavy("sam2-encoder");
  attention_ = loadHeavy("sam2-attention");
  memoriser_ = loadSealed(cpu, folder / "sam2-memoriser.onnx");
  decoder_ = loadSealed(cpu, folder / "sam2-decoder.onnx");
}

Size Sam::size() const {
  const Dimensions& shape = encoder_->inputs().at(0).dimensions;
  return {static_cast<int>(shape.at(3)), static_cast<int>(shape.at(2))};
}

Sam::Features Sam::encode(const Tensor& rgb) const {
  Features features;
  encoder_->run(std::array{&rgb}, std::array{features.data(), &features[1], &features[2]});
  return features;
}

Sam::Answers Sam::decode(const Tensor& tokens, const Features& features,
                         std::span<const Click> clicks) const {
  Tensor points{{0, 2}, {}};
  Tensor kinds{{0}, {}};
  for (const Click& click : clicks) {
    append(points, std::array{click.x, click.y});
    append(kinds, click.kind);
  }
  Tensor logits;
  Tensor qualities;
  Tensor pointers;
  Tensor presence;
  decoder_->run(std::array<const Tensor*, 5>{&tokens, &features[1], &features[2], &points, &kinds},
                std::array{&logits, &qualities, &pointers, &presence});
  Answers answers;
  const std::int64_t width = pointers.dimensions[1];
  for (int k = 0; k < std::ssize(answers); ++k) {
    const float* plane = logits.channel(k);
    answers[k].logits.generate(logits.size(), [plane](int i) { return plane[i]; });
    answers[k].quality = qualities.values[k];
    answers[k].present = presence.values[0] > 0;
    const auto first = pointers.values.begin() + k * width;
    answers[k].pointer.assign(first, first + width);
  }
  return answers;
}

Sam::Answers Sam::prompt(const Features& features, std::span<const Click> clicks) const {
  return decode(features[0], features, clicks);
}

Sam::Memory Sam::memorise(const Features& features, const Answer& answer, bool given) const {
  constexpr float kHard = 1e3F;
  Tensor logits;
  logits.resize(1, answer.logits.size());
  for (int i = 0; i < answer.logits.area(); ++i)
    logits.values[i] = answer.logits[i] * (given ? kHard : 1);
  Memory memory{.pointer = answer.pointer};
  memoriser_->run(std::array{features.data(), &std::as_const(logits)},
                  std::array{&memory.features});
  return memory;
}

std::vector<Sam::Answer> Sam::recall(const Features& features, const Memory& anchor,
                                     std::span<const Memory> recent) const {
  // Each mask takes as long to attend to as the picture itself, while a pointer is nearly free.
  constexpr std::size_t kRecentMasks = 2;
  const Dimensions& shape = anchor.features.dimensions;
  Tensor masks{{0, shape[0], shape[1]}, {}};
  Tensor pointers{{0, std::ssize(anchor.pointer)}, {}};
  std::array<Tensor, 2> ages{Tensor{{0}, {}}, Tensor{{0}, {}}};
  for (std::size_t age = 0; age <= recent.size(); ++age) {
    const Memory& memory = age == 0 ? anchor : recent[age - 1];
    append(pointers, memory.pointer);
    append(ages[1], age == 0 ? recent.size() + 1 : age);
    if (age > kRecentMasks) continue;
    append(masks, memory.features.values);
    append(ages[0], age);
  }
  Tensor attended;
  attention_->run(
      std::array<const Tensor*, 5>{features.data(), &masks, ages.data(), &pointers, &ages[1]},
      std::array{&attended});
  const Answers all = decode(attended, features, std::array{Click()});
  std::vector answers(all.begin() + 1, all.end());
  std::ranges::stable_sort(answers, std::greater(), &Answer::quality);
  return answers;
}

}  // namespace govos
