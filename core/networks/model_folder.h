#pragma once

#include <filesystem>
#include <string>

namespace govos {

/// Our copy of ONNX Runtime. It has a name of its own, so that a host's is never taken for it.
inline constexpr const char* kRuntimeFile = "libgovos-ort.so.1";

/// Where the networks and their runtime lie.
struct ModelFolder {
  std::filesystem::path path;
  std::string warning;  ///< Why GOVOS_MODEL_PATH was passed over, if it was.

  /// One of our networks. Those that the folder of an earlier release lacks are the installed ones.
  [[nodiscard]] std::filesystem::path fileFor(std::string_view name) const;
};

/// GOVOS_MODEL_PATH, or else the folder beside this code.
ModelFolder findModelFolder();

/// The build of ONNX Runtime that has an accelerator's provider: GOVOS_RUNTIME_PATH, or else the
/// one that tools/fetch.sh has put into `folder`. Empty if there is neither.
std::filesystem::path findProviderRuntime(const std::filesystem::path& folder);

}  // namespace govos
