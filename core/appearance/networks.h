#pragma once

#include "appearance/models.h"

namespace govos {

/// The networks that some settings ask for, as far as they are installed.
struct Networks {
  std::shared_ptr<const Models> models;      ///< Null for Appearance::None.
  std::shared_ptr<const Saliency> saliency;  ///< Only for Appearance::Full.
  std::string warning;                       ///< What Auto goes without, and why.

  Networks() = default;
  /// Throws Error if one is damaged, or was asked for by name and is not installed.
  Networks(const Settings& settings, const ExtraSettings& extras);

  [[nodiscard]] Appearance appearance() const {
    return saliency ? Appearance::Full : models ? Appearance::Light : Appearance::None;
  }
};

}  // namespace govos
