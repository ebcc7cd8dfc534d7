// The properties of the govos element.
#pragma once

#include "base/extra_settings.h"
#include "govos/engine.h"
#include "properties.h"
#include "refs.h"

namespace govos {

enum class Output { Meta, Alpha, Mask, Labels };
enum class BackendChoice { Auto, Cpu, Reference, Cuda };

/// What the engine is made from.
struct EngineOptions {
  Settings settings;
  ExtraSettings::State extras;
  BackendChoice backend = BackendChoice::Auto;

  bool operator==(const EngineOptions&) const = default;
};

struct Stats {
  guint64 frames = 0;
  guint64 reused = 0;
  double seconds = 0;  ///< Of work, without the time spent downstream.
  StageTimes stages;
  const char* backend = "none";
  Appearance appearance = Appearance::None;
  InferenceProvider inferenceProvider = InferenceProvider::Cpu;
  guint64 keyFrames = 0;
  double networkSeconds = 0;
};

/// A choice. Setting the same one again chooses anew.
struct ChoiceRequest {
  std::string text;
  std::shared_ptr<GstSample> mask;
  std::vector<std::shared_ptr<GstSample>> masks;  ///< For the text's entries "mask".
  guint64 count = 0;                              ///< How often either has been set.
};

struct Options {
  ChoiceRequest request;
  EngineOptions engine;
  Output output = Output::Meta;
  MaskStyle style;
  std::string lines;
  bool postMessages = false;
  Stats stats;  ///< Read-only.
};

void addProperties(PropertyTable<Options>& table);

}  // namespace govos
