#pragma once

#include "inference/network.h"

namespace govos {

/// Pixels of a view for each of the trunk's tokens, each way.
inline constexpr int kCell = 16;

/// Loads one of our own files. Throws NotInstalled if it is missing, and Error if it is damaged.
std::unique_ptr<Network> loadSealed(const SessionOptions& options,
                                    const std::filesystem::path& file);

/// DINOv2-small, on the CPU or on an accelerator.
class Trunk {
 public:
  /// `options` has our own runtime, and the provider that is wanted. Throws Error if one that is
  /// named does not start.
  Trunk(const std::filesystem::path& folder, const SessionOptions& options);

  /// `picture` has (RGB - 128) / 64, and sides that are multiples of kCell. Thread-safe.
  void run(const Tensor& picture, Tensor& tokens) const;

  /// Never Auto.
  [[nodiscard]] InferenceProvider provider() const { return provider_; }
  /// Why Auto has taken the CPU. Otherwise it is empty.
  [[nodiscard]] const std::string& log() const { return log_; }

 private:
  void start(const std::filesystem::path& folder, const SessionOptions& options);

  std::unique_ptr<Network> network_;
  InferenceProvider provider_ = InferenceProvider::Cpu;
  std::string log_;
};

}  // namespace govos
