#pragma once

#include <map>

#include "media/pictures.h"

namespace govos {

/// The properties that a user asked for.
struct ElementOptions {
  /// govos's properties that have a flag of their name. `preset` is for govosflow too.
  std::map<std::string, std::string> properties;
  std::string forwardFlow;
  std::string backwardFlow;
  int skippedFrames = 0;  ///< Before the first that the elements see. Flow files count them too.
  bool finite = true;     ///< The input is sure to end, so it may wait for whole shots.
  bool wantsWholeShots = false;  ///< As SAM does.
  /// "PROPERTY=VALUE" for govos, or "ELEMENT.PROPERTY=VALUE". They come after the above.
  std::vector<std::string> assignments;

  /// Applies what is meant for an element of that kind.
  void applyTo(GstElement* element) const;
};

bool usesSam(GstElement* govos);
bool hasLines(GstElement* govos);
/// Throws an Error that names the `user`, unless the element tells objects apart.
void requireIdentities(GstElement* govos, const std::string& user);

/// Appends govosflow, a govosprior for each of `priors`, and govos, which it returns.
GstElement* appendStages(Pipeline& pipeline, GstElement* video,
                         const std::vector<GstElement*>& priors, const ElementOptions& options);

}  // namespace govos
