// The one harness that every back end goes through.
#pragma once

#include <gtest/gtest.h>

#include "backends/trial.h"
#include "basics.h"
#include "direct.h"

namespace govos::test {

/// Every step, on seeded random input and sizes that fill no vector.
inline void expectStepsMatchReference(Backend& backend) {
  unsigned seed = 0;
  for (const Size grid :
       {Size{1, 1}, Size{1, 9}, Size{7, 1}, Size{5, 3}, Size{16, 4}, Size{33, 17}, Size{67, 31}}) {
    for (const int radius : {1, 3}) {
      const Trial trial{.grid = grid, .seed = ++seed, .radius = radius, .frames = 5};
      EXPECT_EQ(firstDifference(runTrial(backend, trial), runTrial(*makeReferenceBackend(), trial)),
                "")
          << grid.width << "x" << grid.height << ", radius " << radius << ", seed " << seed;
    }
  }
}

/// Both methods on whole clips, with and without a prior. `makeEngine` takes Settings.
template <typename MakeEngine>
void expectClipsMatchReference(const MakeEngine& makeEngine) {
  const std::vector<Settings> variants{
      {},
      {.method = Method::Spectral, .lookahead = kWholeShot},
      {.method = Method::Spectral,
       .radius = 2,
       .spectral = {.regression = Regression::PerWindow, .form = Form::Additive}}};
  for (const bool withPrior : {false, true}) {
    const Footage footage(Scene({.size = {87, 49}}), 10, withPrior);
    for (Settings settings : variants) {
      const std::vector<cv::Mat> found = footage.through(*makeEngine(settings));
      settings.backend = CpuBackend::Reference;
      Engine reference(settings);
      const std::vector<cv::Mat> expected = footage.through(reference);
      for (std::size_t i = 0; i < found.size(); ++i) {
        EXPECT_GT(coverage(expected[i] > 127), 0.005);
        EXPECT_GE(regionSimilarity(found[i] > 127, expected[i] > 127), 0.99)
            << "frame " << i << ", prior " << withPrior << ", method "
            << static_cast<int>(settings.method);
      }
    }
  }
}

}  // namespace govos::test
