#pragma once

#include "choice/choice.h"
#include "evidence/background_model.h"
#include "evidence/priors.h"

namespace govos {

/// What moves against the camera in a frame, or differs from its scene. It may be wrong.
struct Proposals {
  const Observation& frame;
  const Plane& labels;         ///< The previous frame's, as they stand.
  const PlaneOf<int>& owners;  ///< The slot of each of its nodes' tracks, or empty.
  const MotionStage& motion;
  const Movers& movers;
  const Background& background;
  Seeds& seeds;  ///< All of that together. An outliner may add what only it can tell from noise.
  float grey;    ///< 0..1: the picture has no colour.
};

/// Turns proposals into the seeds of whole objects. Each frame gets one of the first two calls.
class Outliner {
 public:
  virtual ~Outliner() = default;

  /// Of all that has moved. The priors have followed this frame, and may be judged.
  virtual const Seeds& outlineMovers(const Proposals& proposals, PriorStage& priors) = 0;
  virtual void outlineChoice(const Proposals& proposals, Choice& choice, Seeds& seeds) = 0;
  /// Says where the tracks of that frame are, for the frames to come.
  virtual void attendTo(std::vector<Target> objects, const Choice& choice) = 0;
  /// Clears the objects of a seed whose motion lies where `allowed` is 0.
  virtual void leaveOut(const Plane& allowed, Plane& seed) = 0;

  /// Whether it finds all of an object from a part, and tells it from its shadow. Proposals then
  /// need no filling, and are made in ignored zones too.
  [[nodiscard]] virtual bool knowsThings() const = 0;
  /// What it has made of the frame by itself, and what it was given. Both may be empty.
  [[nodiscard]] virtual const Plane& answer() const = 0;
  [[nodiscard]] virtual const Plane& hint() const = 0;
};

/// Takes the proposals as they are, and follows a choice by its colours. The graph does the rest.
class ColourOutliner final : public Outliner {
 public:
  const Seeds& outlineMovers(const Proposals& proposals, PriorStage& /*priors*/) override {
    return proposals.seeds;
  }
  void outlineChoice(const Proposals& proposals, Choice& choice, Seeds& seeds) override {
    choice.observe({proposals.frame, proposals.labels, proposals.seeds, nothing_, nullptr}, map_,
                   seeds);
  }
  void attendTo(std::vector<Target> /*objects*/, const Choice& /*choice*/) override {}
  void leaveOut(const Plane& /*allowed*/, Plane& /*seed*/) override {}

  [[nodiscard]] bool knowsThings() const override { return false; }
  [[nodiscard]] const Plane& answer() const override { return nothing_; }
  [[nodiscard]] const Plane& hint() const override { return nothing_; }

 private:
  Plane nothing_;
  ObjectMap map_;
};

}  // namespace govos
