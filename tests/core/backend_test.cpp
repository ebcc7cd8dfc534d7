#include "backend_checks.h"
#include "every_target.h"

namespace govos::test {
namespace {

INSTANTIATE_TEST_SUITE_P(Vector, EveryTarget,
                         testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& info) { return hwy::TargetName(info.param); });

TEST_P(EveryTarget, StepsMatchTheReference) {
  ThreadPool pool(3);
  expectStepsMatchReference(*makeCpuBackend(pool));
}

TEST_P(EveryTarget, SegmentsAClipOfOddSize) {
  const Scene scene({.size = {131, 75}});
  Engine engine;
  EXPECT_GT(regionSimilarity(Footage(scene, 8).through(engine)[4] > 127, scene.mask(4)), 0.85);
}

TEST(CpuBackend, ClipsMatchTheReference) {
  expectClipsMatchReference(
      [](const Settings& settings) { return std::make_unique<Engine>(settings); });
}

TEST(Trial, NamesTheStepThatDiffers) {
  const Trial trial{.grid = {9, 7}};
  const auto expected = runTrial(*makeReferenceBackend(), trial);
  for (const float wrong : {expected[8].values[5] + 0.01F, NAN}) {
    auto found = expected;
    found[8].values[5] = wrong;
    EXPECT_TRUE(firstDifference(found, expected).starts_with("regression on cells of frame 0"));
  }
}

TEST(Concurrent, MasksAreTheSameOnAnyNumberOfThreads) {
  const Scene scene({.size = {240, 136}});
  for (const Method method : {Method::Anchored, Method::Spectral}) {
    Engine one({.method = method, .threads = 1});
    Engine many({.method = method, .threads = 3});
    const auto expected = Footage(scene, 5, false, 1).through(one);
    const auto found = Footage(scene, 5, false, 3).through(many);
    for (std::size_t i = 0; i < found.size(); ++i) EXPECT_EQ(cv::norm(found[i], expected[i]), 0);
  }
}

TEST(Concurrent, PoolRunsEachTaskOnceAndPassesOnAFailure) {
  ThreadPool pool(4);
  std::vector<int> runs(37);
  for (int round = 0; round < 500; ++round) pool.run(37, [&](int i) { ++runs[i]; });
  EXPECT_EQ(runs, std::vector(37, 500));
  const auto failing = [](int i) {
    if (i == 5) throw Error("fifth");
  };
  EXPECT_EQ(errorOf([&] { pool.run(8, failing); }), "fifth");
  pool.run(1, [&](int i) { runs[i] = 0; });
  EXPECT_EQ(runs[0], 0);
}

}  // namespace
}  // namespace govos::test
