#pragma once

#include "govos/extras.h"
#include "govos/settings.h"
#include "inference/network.h"

namespace govos {

/// The two networks that models/README.md describes.
struct Models {
  std::unique_ptr<Network> trunk;
  std::unique_ptr<Network> head;
};

/// Whether an engine with these settings uses them, if they are installed.
bool wantsModels(const Settings& settings, Appearance appearance);

/// Where the models and the runtime lie: GOVOS_MODEL_PATH, or else beside this code.
std::filesystem::path modelFolder();

/// Loads them, unless some engine of this process holds them already. Throws NotInstalled if a
/// file is missing, and Error if one is damaged. Thread-safe.
std::shared_ptr<const Models> openModels();

}  // namespace govos
