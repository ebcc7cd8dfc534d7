#include "appearance/networks.h"

namespace govos {

Networks::Networks(const Settings& settings, const ExtraSettings& extras) {
  const Appearance wanted = appearanceFor(settings, extras);
  if (!extras.model().empty() && wanted != Appearance::Full)
    throw Error(
        "model needs appearance=full or auto, and with method=spectral features=appearance.");
  try {
    if (wanted != Appearance::None) models = openModels();
    if (wanted == Appearance::Full) saliency = openSaliency(extras);
  } catch (const NotInstalled& error) {
    if (extras.appearance() != Appearance::Auto || !extras.model().empty())
      throw Error(error.what());
    warning = (models ? "Going on with appearance=light. " : "Going on with motion alone. ") +
              std::string(error.what());
  }
}

}  // namespace govos
