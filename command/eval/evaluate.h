#pragma once

#include <ostream>

#include "pipeline/stages.h"

namespace govos {

struct EvaluateOptions {
  std::vector<std::string> datasets;
  std::vector<std::string> sequences;
  std::string split;  ///< Names the sequences, in place of those.
  std::string masks;  ///< Score these, in place of running the elements.
  std::vector<std::string> priors;
  ElementOptions elements;
  std::string transform;  ///< "", "mirror", "upright", "1080p" or one of spoilerNames().
  std::string select;     ///< "", "box" or "mask".
  int spoilEvery = 0;     ///< Blank or shift every so-manyth of `masks` and `priors`.
  bool flicker = false;
  bool tracks = false;
  bool confidence = false;
};

/// `govos eval`: prints a row of scores for each sequence, and each data set's mean.
void evaluate(const EvaluateOptions& options, std::ostream& out);

}  // namespace govos
