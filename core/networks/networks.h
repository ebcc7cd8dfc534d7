#pragma once

#include "govos/settings.h"
#include "networks/sam.h"
#include "networks/trunk.h"
#include "networks/user_model.h"

namespace govos {

/// The networks that some settings ask for, as far as they are installed. models/README.md
/// describes ours. All engines of a process that ask for the same share one copy.
struct Networks {
  Appearance appearance = Appearance::None;  ///< Never Auto. With None, the rest is null.
  std::shared_ptr<const Trunk> trunk;
  std::shared_ptr<const Network> neck;
  std::shared_ptr<const Network> head;
  std::shared_ptr<const Network> classifier;
  std::shared_ptr<const Network> affinity;
  std::shared_ptr<const Network> confirmer;
  std::shared_ptr<const UserModel> userModel;  ///< Null without one.
  std::shared_ptr<const Sam> sam;              ///< Only with Sam2.
  std::string warning;                         ///< What they go without, and why.

  Networks() = default;
  /// Throws Error if one is damaged, or was asked for by name and is not installed. Thread-safe.
  Networks(const Settings& settings, const ExtraSettings& extras);
};

bool asksForSam(Preset preset, Appearance appearance);

/// What Auto stands for with these settings, if all is installed. None if the method uses none.
Appearance appearanceFor(const Settings& settings, const ExtraSettings& extras);

}  // namespace govos
