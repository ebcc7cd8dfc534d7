#include "appearance/models.h"

#include <dlfcn.h>
#include <link.h>
#include <zlib.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <string>

namespace govos {
namespace {

namespace fs = std::filesystem;

constexpr const char* kRemedy =
    " Install govos's package, or run tools/fetch.sh and build again, or set appearance=none.";

/// The folder of the plugin, the library or the program that this code is part of.
fs::path ownFolder() {
  Dl_info info{};
  link_map* object = nullptr;
  dladdr1(reinterpret_cast<void*>(&ownFolder), &info, reinterpret_cast<void**>(&object),
          RTLD_DL_LINKMAP);
  const bool program = object == nullptr || object->l_name[0] == '\0';
  std::error_code unknown;
  return fs::canonical(program ? "/proc/self/exe" : object->l_name, unknown).parent_path();
}

/// models/seal.py ends each file in a field that holds the CRC-32 of the rest.
bool isIntact(const std::string& bytes) {
  constexpr std::size_t kSeal = 16;
  if (bytes.size() < kSeal) return false;
  std::array<char, kSeal + 1> seal{};
  std::snprintf(seal.data(), seal.size(), "2\016crc32:%08x",
                static_cast<unsigned>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()),
                                              bytes.size() - kSeal)));
  return bytes.ends_with(seal.data());
}

std::unique_ptr<Network> load(const fs::path& folder, const char* name) {
  constexpr std::uintmax_t kLargest = 1 << 26;
  const fs::path file = folder / name;
  const std::string subject = "The model \"" + file.string() + "\"";
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);
  if (error == std::errc::no_such_file_or_directory || error == std::errc::not_a_directory) {
    throw NotInstalled(subject + " is missing.");
  }
  std::string bytes(error ? 0 : std::min(size, kLargest), '\0');
  if (error || !std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw Error(subject + " cannot be read.");
  }
  if (!isIntact(bytes)) throw Error(subject + " is damaged. Install it again.");
  return loadNetwork(folder, file, bytes);
}

}  // namespace

bool wantsModels(const Settings& settings, Appearance appearance) {
  const bool used =
      settings.method == Method::Anchored || (settings.spectral.features & AppearanceFeature) != 0;
  return used && (appearance == Appearance::Light ||
                  (appearance == Appearance::Auto && settings.preset != Preset::Fast));
}

fs::path modelFolder() {
  if (const char* chosen = std::getenv("GOVOS_MODEL_PATH"); chosen != nullptr && *chosen != '\0') {
    return chosen;
  }
  // As seen from the installed library, plugin and command, and from the build's folders.
  const fs::path own = ownFolder();
  for (const char* way : {"govos", "../govos", "../" GOVOS_MODELS_IN_PREFIX, "../models"}) {
    std::error_code absent;
    if (fs::exists(own / way / "head.onnx", absent)) return (own / way).lexically_normal();
  }
  return GOVOS_MODELS;
}

std::shared_ptr<const Models> openModels() {
  static std::mutex mutex;
  static std::weak_ptr<const Models> held;
  static fs::path heldFolder;

  const fs::path folder = modelFolder();
  const std::lock_guard lock(mutex);
  if (auto models = held.lock(); models && folder == heldFolder) return models;
  try {
    if (!kHasRuntime) throw NotInstalled("This build of govos has no inference runtime.");
    auto models = std::make_shared<Models>();
    models->trunk = load(folder, "trunk.onnx");
    models->head = load(folder, "head.onnx");
    held = models;
    heldFolder = folder;
    return models;
  } catch (const NotInstalled& error) {
    throw NotInstalled(std::string(error.what()) + kRemedy);
  }
}

}  // namespace govos
