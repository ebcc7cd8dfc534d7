#pragma once

#include "appearance/saliency.h"
#include "govos/extras.h"
#include "govos/settings.h"
#include "inference/network.h"

namespace govos {

/// The two networks that models/README.md describes.
struct Models {
  std::unique_ptr<Network> trunk;
  std::unique_ptr<Network> head;
};

/// What Auto stands for with these settings, if all is installed. None if the method uses none.
Appearance appearanceFor(const Settings& settings, const ExtraSettings& extras);

/// Where the models and the runtime lie: GOVOS_MODEL_PATH, or else beside this code.
std::filesystem::path modelFolder();

/// Loads them, unless some engine of this process holds them already. Throws NotInstalled if a
/// file is missing, and Error if one is damaged. Thread-safe.
std::shared_ptr<const Models> openModels();

/// Likewise the user's model, or else U²-Net-P. A user's that is missing is a plain Error.
std::shared_ptr<const Saliency> openSaliency(const ExtraSettings& extras);

}  // namespace govos
