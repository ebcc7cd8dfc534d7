#include "networks/networks.h"

#include <future>
#include <iomanip>

#include "base/extra_settings.h"
#include "base/shared.h"
#include "base/thread_pool.h"
#include "inference/onnx_file.h"
#include "networks/model_folder.h"

namespace govos {
namespace {

namespace fs = std::filesystem;

std::shared_ptr<const UserModel> openUserModel(const SessionOptions& options,
                                               const ExtraSettings& extras) {
  const fs::path file = extras.model();
  const auto load = [&] {
    try {
      checkModelFile(file, readModelFile(file));
    } catch (const NotInstalled& error) {
      throw Error(error.what());
    }
    return std::make_shared<UserModel>(loadLimitedNetwork(options, file), extras);
  };
  std::error_code absent;
  return shared<UserModel>(
      load, fs::absolute(file), options.threads,
      fs::last_write_time(file, absent).time_since_epoch().count(), std::quoted(extras.modelMean()),
      std::quoted(extras.modelDeviation()), static_cast<int>(extras.modelOutput()),
      std::quoted(extras.modelClasses()), std::quoted(extras.modelOutputName()));
}

std::shared_ptr<const Sam> openSam(const fs::path& folder, const SessionOptions& options) {
  try {
    return shared<Sam>([&] { return std::make_shared<Sam>(folder, options); }, folder,
                       static_cast<int>(options.provider), options.device, options.threads);
  } catch (const NotInstalled& error) {
    throw Error(std::string("preset=best needs SAM 2.1. ") + error.what() +
                " Install the package govos-sam2, or run tools/fetch.sh --sam2 and build again.");
  }
}

}  // namespace

bool asksForSam(Preset preset, Appearance appearance) {
  return appearance == Appearance::Sam2 ||
         (appearance == Appearance::Auto && preset == Preset::Best);
}

Appearance appearanceFor(const Settings& settings, const ExtraSettings& extras) {
  const bool best = asksForSam(settings.preset, extras.appearance());
  if (best && settings.method != Method::Anchored)
    throw Error("preset=best and appearance=sam2 need method=anchored.");
  if (best) return Appearance::Sam2;
  if (settings.method == Method::Spectral && (settings.spectral.features & AppearanceFeature) == 0)
    return Appearance::None;
  if (extras.appearance() != Appearance::Auto) return extras.appearance();
  if (settings.preset == Preset::Quality || !extras.model().empty()) return Appearance::Full;
  return settings.preset == Preset::Fast ? Appearance::None : Appearance::Light;
}

Networks::Networks(const Settings& settings, const ExtraSettings& extras) {
  const Appearance wanted = appearanceFor(settings, extras);
  if (!extras.model().empty() && wanted < Appearance::Full) {
    throw Error(
        "model needs appearance=full or auto, and with method=spectral features=appearance.");
  }
  if (wanted == Appearance::None) return;
  const ExtraSettings::State& state = extras.state();
  const ModelFolder folder =
      state.ownNetworks.empty() ? findModelFolder() : ModelFolder{state.ownNetworks};
  const bool apart = !state.fetchedNetworks.empty();
  const fs::path fetched = apart ? fs::path(state.fetchedNetworks) : folder.path;
  const SessionOptions single{.runtime = folder.path / kRuntimeFile};
  // Half of the threads go to one key frame, and the rest to the stream and to the next. But a file
  // soon waits for the trunk, and one of two cores would then have nothing to do.
  const int threads = threadCountFor(settings.threads);
  const SessionOptions wide{.runtime = single.runtime,
                            .provider = extras.inferenceProvider(),
                            .device = extras.cudaDevice(),
                            .threads = std::clamp(threads / 2, std::min(threads, 2), 4)};
  const auto own = [&](const char* name) {
    const fs::path file = folder.fileFor(name);
    return shared<Network>([&] { return loadSealed(single, file); }, file);
  };
  try {
    // Ours load beside the trunk. An exception waits for them, as it leaves this block.
    auto small = std::async(threads > 1 ? std::launch::async : std::launch::deferred, [&] {
      neck = own("neck.onnx");
      head = own("head.onnx");
      classifier = own("classifier.onnx");
      affinity = own("affinity.onnx");
      confirmer = own("confirmer.onnx");
    });
    trunk = shared<Trunk>([&] { return std::make_shared<Trunk>(fetched, wide); }, fetched,
                          findProviderRuntime(fetched), static_cast<int>(wide.provider),
                          wide.device, wide.threads);
    small.get();
  } catch (const NotInstalled& error) {
    const std::string cause =
        std::string(error.what()) +
        " Install govos's package, or run tools/fetch.sh and build again, or set appearance=none.";
    if (extras.appearance() != Appearance::Auto || wanted == Appearance::Sam2 ||
        !extras.model().empty())
      throw Error(cause);
    *this = {};
    warning = "Going on with motion alone. " + cause;
    return;
  }
  if (!extras.model().empty())
    userModel = openUserModel({.runtime = single.runtime, .threads = wide.threads}, extras);
  if (wanted == Appearance::Sam2) {
    // It runs while the stream waits, and so takes all threads.
    sam = openSam(apart ? fetched / "sam2" : folder.fileFor("sam2"),
                  {single.runtime, trunk->provider(), wide.device, threads});
  }
  appearance = wanted;
  warning = folder.warning;
}

}  // namespace govos
