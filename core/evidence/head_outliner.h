#pragma once

#include "evidence/faint_motion.h"
#include "evidence/fusion.h"
#include "evidence/motion_memory.h"
#include "evidence/outliner.h"
#include "evidence/zones.h"

namespace govos {

/// Outlines by our head, and by a user's model if there is one.
class HeadOutliner final : public Outliner {
 public:
  /// `appearance` outlives this.
  explicit HeadOutliner(AppearanceStage& appearance) : appearance_(appearance) {}

  const Seeds& outlineMovers(const Proposals& proposals, PriorStage& priors) override;
  void outlineChoice(const Proposals& proposals, Choice& choice, Seeds& seeds) override;
  void attendTo(std::vector<Target> objects, const Choice& choice) override;
  void leaveOut(const Plane& allowed, Plane& seed) override { zones_.filter(allowed, hint_, seed); }

  [[nodiscard]] bool knowsThings() const override { return true; }
  [[nodiscard]] const Plane& answer() const override { return map_.object; }
  [[nodiscard]] const Plane& hint() const override { return hint_; }

 private:
  void findHint(const Proposals& proposals);
  void revisePrevious(const Proposals& proposals);

  AppearanceStage& appearance_;
  FaintMotion faintMotion_;
  MotionMemory memory_;
  Fusion fusion_;
  ZoneFilter zones_;

  Rect faint_;
  Plane hint_;
  ObjectMap map_;
  ObjectMap priorMap_;
  Plane seenBefore_;
  Attention attention_;
  Seeds things_;
  Plane work_;
};

}  // namespace govos
