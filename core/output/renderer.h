#pragma once

#include <optional>

#include "frame/selection.h"
#include "govos/engine.h"
#include "image/measures.h"
#include "image/placement.h"
#include "image/regions.h"
#include "output/fine_edges.h"
#include "output/finish.h"
#include "output/matte.h"
#include "output/prior_edges.h"
#include "output/roster.h"

namespace govos {

/// All that is kept of a frame until its mask is drawn.
struct Outcome {
  Placement placement;
  ColourPlanes colour;
  std::array<Plane, kMaxPriors> priors;
  Verdict verdict;
  Link backward;  ///< Only with identities.
  bool linked = false;
  int frames = 1;    ///< Of the stream, since the one before.
  int patience = 0;  ///< For how many of those an object may be hidden.
  bool chosen = false;
  bool hurried = false;      ///< The stream is late, and goes without fine edges.
  std::optional<Pick> pick;  ///< If a choice is made or dropped here.
};

/// From a frame's final labels to its mask.
class Renderer {
 public:
  struct Options {
    Measure minArea;
    bool identities;
    int maxObjects;
    bool fineEdges;
  };

  Renderer(const Options& options, const Tuning& tuning, ThreadPool& pool, Report::State& report)
      : options_(options), tuning_(tuning), pool_(pool), report_(report) {}

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] bool tracks() const { return options_.identities || options_.maxObjects > 0; }

  /// Outcomes come in their order. One comes `again` for each repeat of its frame.
  Object draw(const Outcome& outcome, bool again, const Frame& frame, const MaskView& mask,
              const MaskStyle& style, const MaskView& labelPicture);
  /// Ends all objects but chosen ones.
  void reset() {
    if (!report_.chosen) tracker_.restart(nullptr);
  }

 private:
  void dropSpecks(const Placement& placement, float threshold);

  Options options_;
  const Tuning& tuning_;
  ThreadPool& pool_;
  Report::State& report_;
  Tracker tracker_;
  Roster roster_;
  Plane labels_;
  Plane work_;
  Filters filters_;
  Regions regions_;
  std::vector<int> sizes_;
  Matte matte_;
  FineEdges fineEdges_;
  PriorEdges priorEdges_;
  Finisher finisher_;
};

}  // namespace govos
