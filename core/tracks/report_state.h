#pragma once

#include <vector>

#include "govos/extras.h"
#include "image/plane.h"

namespace govos {

/// The engine writes it, and Report reads it.
struct Report::State {
  Appearance appearance = Appearance::None;
  InferenceProvider inferenceProvider = InferenceProvider::Cpu;
  std::string warning;
  std::uint64_t keyFrames = 0;
  double networkSeconds = 0;
  std::vector<Instance> instances;
  std::vector<Instance> entered;
  std::vector<Instance> left;
  std::vector<std::pair<std::uint64_t, ObjectClass>> classes;  ///< Of all those, by id.
  bool overflowed = false;
  bool chosen = false;
  mutable PlaneOf<std::uint8_t> unconfirmed;

  /// Forgets the last frame's objects.
  void startFrame(bool ofAChoice) {
    for (std::vector<Instance>* list : {&instances, &entered, &left}) list->clear();
    classes.clear();
    chosen = ofAChoice;
  }
};

}  // namespace govos
