#include "networks/trunk.h"

#include <array>
#include <cmath>
#include <utility>

#include "inference/onnx_file.h"
#include "networks/model_folder.h"

namespace govos {
namespace {

const char* nameOf(InferenceProvider provider) {
  return provider == InferenceProvider::Cuda ? "cuda" : "openvino";
}

/// The tokens of a small picture: a disc on coloured stripes.
std::vector<float> probe(const Network& network) {
  constexpr Size kSize{6 * kCell, 4 * kCell};
  Tensor picture;
  picture.resize(3, kSize);
  for (int c = 0; c < 3; ++c) {
    for (int y = 0; y < kSize.height; ++y) {
      for (int x = 0; x < kSize.width; ++x) {
        const bool disc = std::hypot(x - 40, y - 30) < 20;
        picture.channel(c)[y * kSize.width + x] =
            static_cast<float>(disc ? 1 - c : std::sin(0.2 * x + 0.1 * c * y));
      }
    }
  }
  Tensor tokens;
  network.run(std::array{&std::as_const(picture)}, std::array{&tokens});
  return std::move(tokens.values);
}

bool agree(const std::vector<float>& a, const std::vector<float>& b) {
  // The CPU's 8-bit weights alone make a difference of about 0.02 of the energy.
  constexpr double kMostError = 0.1;
  double error = 0;
  double energy = 0;
  for (std::size_t i = 0; i < a.size() && a.size() == b.size(); ++i) {
    error += std::pow(a[i] - b[i], 2);
    energy += std::pow(a[i], 2);
  }
  return error < kMostError * energy;
}

}  // namespace

std::unique_ptr<Network> loadSealed(const SessionOptions& options,
                                    const std::filesystem::path& file) {
  const std::string bytes = readModelFile(file);
  if (!isIntact(bytes)) throw Error(subjectOf(file) + " is damaged. Install it again.");
  return loadNetwork(options, file, bytes);
}

Trunk::Trunk(const std::filesystem::path& folder, const SessionOptions& options)
    : network_(loadSealed({.runtime = options.runtime, .threads = options.threads},
                          folder / "dinov2.onnx")) {
  for (const InferenceProvider provider : {InferenceProvider::Cuda, InferenceProvider::OpenVino}) {
    if (options.provider != provider && options.provider != InferenceProvider::Auto) continue;
    try {
      start(folder, {findProviderRuntime(folder), provider, options.device, options.threads});
      log_.clear();
      return;
    } catch (const Error& error) {
      const std::string cause = std::string("inference-provider=") + nameOf(provider) +
                                " does not start. " + error.what();
      if (options.provider == provider) throw Error(cause);
      log_ += (log_.empty() ? "" : " ") + cause;
    }
  }
}

void Trunk::start(const std::filesystem::path& folder, const SessionOptions& options) {
  if (options.runtime.empty()) {
    throw Error(std::string("No build of ONNX Runtime has it. Run tools/fetch.sh --provider ") +
                nameOf(options.provider) + ", or name your own in GOVOS_RUNTIME_PATH.");
  }
  auto network = loadSealed(options, folder / "dinov2-float.onnx");
  if (!agree(probe(*network_), probe(*network))) throw Error("Its tokens differ from the CPU's.");
  network_ = std::move(network);
  provider_ = options.provider;
}

void Trunk::run(const Tensor& picture, Tensor& tokens) const {
  network_->run(std::array{&picture}, std::array{&tokens});
}

}  // namespace govos
