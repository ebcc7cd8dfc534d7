// A program of its own, because it replaces operator new.
#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>

#include "direct.h"

namespace {
std::atomic<long> allocations{0};
}  // namespace

[[gnu::noinline]] void* operator new(std::size_t bytes) {
  ++allocations;
  void* block = std::malloc(bytes);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}
[[gnu::noinline]] void operator delete(void* block) noexcept {
  std::free(block);
}
[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept {
  std::free(block);
}

namespace govos::test {
namespace {

TEST(Engine, AllocatesNothingInASteadyStream) {
  constexpr int kWarm = 15;
  constexpr int kFrames = 50;
  const cv::Size size(96, 54);
  for (const double pan : {0.0, 0.01}) {
    const Footage footage(Scene({.size = size, .pan = pan}), kFrames);
    for (const Method method : {Method::Anchored, Method::Spectral}) {
      // The inference runtime allocates in each run.
      Engine engine({.method = method}, ExtraSettings().setAppearance(Appearance::None));
      FlowEstimator estimator;
      std::vector<float> field(2 * static_cast<std::size_t>(size.area()));
      cv::Mat mask(size, CV_8U);
      long warm = 0;
      for (int pushed = 0, pulled = 0; pushed < kFrames; ++pushed) {
        if (pushed == kWarm) warm = allocations;
        if (estimator.push(footage[pushed].picture)) estimator.estimate(field.data(), field.data());
        engine.push(footage[pushed]);
        while (engine.ready()) engine.pull(footage[pulled++], maskViewOf(mask));
      }
      EXPECT_GT(warm, 0);
      EXPECT_EQ(allocations - warm, 0) << "pan " << pan << ", method " << static_cast<int>(method);
    }
  }
}

}  // namespace
}  // namespace govos::test
