#pragma once

#include "image/measures.h"
#include "image/zones.h"
#include "tracks/listing.h"

namespace govos {

/// The settings about objects, as the stages take them.
struct ObjectOptions {
  Zones zones;
  Measure minArea;
  float sensitivity;
  Listing::Options listing;
  bool identities;

  /// Throws Error, which names the setting, if one makes no sense. `networks` says if those run.
  ObjectOptions(const ExtraSettings& extras, bool networks);
};

}  // namespace govos
