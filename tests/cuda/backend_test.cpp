// These run twice: on the simulated device, and in a program of their own on a real GPU.
#include "backend_checks.h"
#include "cuda_backend.h"
#include "device_backend.h"
#include "rig.h"

#ifdef GOVOS_SIMULATED_DEVICE
#include "simulator.h"
#endif

namespace govos::test {
namespace {

class Cuda : public testing::Test {
 protected:
#ifdef GOVOS_SIMULATED_DEVICE
  void SetUp() override {
    simulator() = {.devices = 1};
  }
  void TearDown() override {
    simulator() = {};
  }
#else
  void SetUp() override {
    const std::string fault = errorOf([] { makeDeviceBackend(0); });
    if (fault != "no error") GTEST_SKIP() << "No GPU: " << fault;
  }
#endif
};

TEST_F(Cuda, StepsMatchTheReference) {
  expectStepsMatchReference(*makeDeviceBackend(0));
}

TEST_F(Cuda, ClipsMatchTheReference) {
  expectClipsMatchReference([](const Settings& settings) {
    return std::make_unique<Engine>(settings, makeDeviceBackend(0));
  });
}

TEST_F(Cuda, TheElementUsesItAndGivesTheSameMasksInEveryRun) {
  const Scene scene({.size = {96, 54}});
  const Masks masks = segment("govosflow ! govos backend=cuda", 8, scene);
  EXPECT_GE(meanJ(masks, segment("govosflow ! govos backend=reference", 8, scene)), 0.99);
  EXPECT_EQ(meanJ(masks, segment("govosflow ! govos backend=cuda", 8, scene)), 1);
}

}  // namespace
}  // namespace govos::test
