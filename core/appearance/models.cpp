#include "appearance/models.h"

#include <dlfcn.h>
#include <link.h>
#include <zlib.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iomanip>
#include <map>
#include <mutex>
#include <sstream>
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

std::string subjectOf(const fs::path& file) {
  return "The model \"" + file.string() + "\"";
}

std::string readModel(const fs::path& file) {
  constexpr std::uintmax_t kLargest = 1 << 30;
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);
  if (error == std::errc::no_such_file_or_directory || error == std::errc::not_a_directory) {
    throw NotInstalled(subjectOf(file) + " is missing.");
  }
  if (!error && size > kLargest)
    throw Error(subjectOf(file) + " is larger than 1 GiB, which is the limit.");
  std::string bytes(error ? 0 : size, '\0');
  if (error || !std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw Error(subjectOf(file) + " is not a file that can be read.");
  }
  return bytes;
}

std::unique_ptr<Network> load(const fs::path& folder, const char* name) {
  try {
    if (!kHasRuntime) throw NotInstalled("This build of govos has no inference runtime.");
    const std::string bytes = readModel(folder / name);
    if (!isIntact(bytes)) throw Error(subjectOf(folder / name) + " is damaged. Install it again.");
    return loadNetwork(folder, folder / name, bytes);
  } catch (const NotInstalled& error) {
    throw NotInstalled(std::string(error.what()) + kRemedy);
  }
}

/// What `make` gives, unless it has been made for this key and is still held by somebody.
template <typename T, typename Make>
std::shared_ptr<const T> shared(const std::string& key, const Make& make) {
  static std::mutex mutex;
  static std::map<std::string, std::weak_ptr<const T>> held;
  const std::lock_guard lock(mutex);
  std::erase_if(held, [](const auto& entry) { return entry.second.expired(); });
  std::shared_ptr<const T> object = held[key].lock();
  if (!object) held[key] = object = make();
  return object;
}

}  // namespace

Appearance appearanceFor(const Settings& settings, const ExtraSettings& extras) {
  if (settings.method == Method::Spectral && (settings.spectral.features & AppearanceFeature) == 0)
    return Appearance::None;
  if (extras.appearance() != Appearance::Auto) return extras.appearance();
  if (settings.preset == Preset::Quality || !extras.model().empty()) return Appearance::Full;
  return settings.preset == Preset::Fast ? Appearance::None : Appearance::Light;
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
  const fs::path folder = modelFolder();
  return shared<Models>(folder, [&] {
    auto models = std::make_shared<Models>();
    models->trunk = load(folder, "trunk.onnx");
    models->head = load(folder, "head.onnx");
    return models;
  });
}

std::shared_ptr<const Saliency> openSaliency(const ExtraSettings& extras) {
  const fs::path folder = modelFolder();
  const fs::path file = extras.model();
  if (file.empty()) {
    return shared<Saliency>(folder, [&] {
      return std::make_shared<Saliency>(load(folder, "u2netp.onnx"),
                                        subjectOf(folder / "u2netp.onnx"), extras);
    });
  }
  std::error_code absent;
  std::ostringstream key;
  key << fs::absolute(file) << fs::last_write_time(file, absent).time_since_epoch().count()
      << std::quoted(extras.modelMean()) << std::quoted(extras.modelDeviation())
      << static_cast<int>(extras.modelOutput());
  return shared<Saliency>(key.str(), [&] {
    try {
      return std::make_shared<Saliency>(loadNetwork(folder, file, readModel(file)), subjectOf(file),
                                        extras);
    } catch (const Error& error) {
      throw Error(error.what());
    }
  });
}

}  // namespace govos
