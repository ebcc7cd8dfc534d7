// Takes the runtime's place in a build without it.
#include "inference/network.h"

namespace govos {

const bool kHasRuntime = false;

std::unique_ptr<Network> loadNetwork(const std::filesystem::path& /*folder*/,
                                     const std::filesystem::path& /*file*/,
                                     std::span<const char> /*bytes*/) {
  throw NotInstalled("This build of govos has no inference runtime.");
}

}  // namespace govos
