#pragma once

#include "govos/extras.h"

namespace govos {

/// The values behind ExtraSettings, which describes each, with their defaults.
struct ExtraSettings::State {
  Appearance appearance = Appearance::Auto;
  InferenceProvider inferenceProvider = InferenceProvider::Auto;
  int cudaDevice = 0;
  // The Python package has no installed folder, and names these two.
  std::string ownNetworks;      ///< With the runtime.
  std::string fetchedNetworks;  ///< The trunk and SAM.

  struct Model {
    std::string file;
    std::string mean;
    std::string deviation;
    ModelOutput output = ModelOutput::Probability;
    std::string classes;
    std::string outputName;

    bool operator==(const Model&) const = default;
  } model;

  /// These may change without a break in the chains.
  struct Objects {
    std::string ignore;
    std::string minArea;
    bool identities = true;
    int maxObjects = 0;
    double sensitivity = 0.5;
    std::string classes;
    std::string keep;
    std::string drop;
    std::uint64_t earlierIds = 0;  ///< Those two count so many ids of earlier engines too.

    bool operator==(const Objects&) const = default;
  } objects;

  bool operator==(const State&) const = default;
  /// Whether a change to `other` is a break in the chains.
  [[nodiscard]] bool breaksFor(State other) const {
    other.objects = objects;
    return other != *this;
  }
};

}  // namespace govos
