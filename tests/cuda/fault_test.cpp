// What happens when the device is absent, wrong, full or lost.
#include <gmock/gmock.h>

#include "device_backend.h"
#include "direct.h"
#include "rig.h"
#include "simulator.h"

namespace govos::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class CudaFaults : public testing::Test {
 protected:
  void SetUp() override { simulator() = {.devices = 1}; }
  void TearDown() override {
    EXPECT_EQ(simulator().heldBlocks, 0);
    simulator() = {};
  }

  /// The back end that the element reports, or its errors.
  std::string outcome(const std::string& options, int frames = 3) {
    Rig rig("govosflow ! govos name=g lookahead=1 " + options);
    for (int i = 0; i < frames && rig.complaints().empty(); ++i) rig.push(scene_.picture(i));
    rig.finish();
    GstStructure* raw = nullptr;
    g_object_get(rig.element("g").get(), "stats", &raw, nullptr);
    const StructureRef stats(raw);
    return rig.complaints().empty() ? gst_structure_get_string(raw, "backend") : rig.complaints();
  }

 private:
  Scene scene_{{.size = {32, 18}}};
};

TEST_F(CudaFaults, AutoTakesOnlyADeviceThatGivesTheRightAnswer) {
  EXPECT_EQ(outcome("backend=auto"), "cuda");
  EXPECT_EQ(outcome("backend=cpu"), "cpu");
  simulator().dropsAThread = true;
  EXPECT_EQ(outcome("backend=auto"), "cpu");
  EXPECT_THAT(outcome("backend=cuda"), AllOf(HasSubstr("CUDA"), HasSubstr("wrong answer")));
}

TEST_F(CudaFaults, AutoLeavesADeviceThatIsRightButSlower) {
  simulator().secondsForALaunch = 1000;
  EXPECT_EQ(outcome("backend=auto"), "cpu");
  EXPECT_EQ(outcome("backend=cuda"), "cuda");
}

TEST_F(CudaFaults, ADeviceIsTriedOnceAndBeforeTheStream) {
  simulator().secondsForALaunch = 1000;
  Rig rig("govosflow ! govos name=g");
  const long launches = simulator().traffic.launches;
  EXPECT_GT(launches, 0);
  for (const char* radius : {"1", "2"}) {
    setProperty(rig.element("g").get(), "radius", radius);
    rig.push(tinyScene().picture(0));
  }
  EXPECT_EQ(simulator().traffic.launches, launches);
}

TEST_F(CudaFaults, OnlyTheChosenDeviceGetsAContext) {
  simulator().devices = 2;
  EXPECT_EQ(outcome("backend=cuda cuda-device-id=1"), "cuda");
  EXPECT_THAT(simulator().contexts, testing::ElementsAre(1));
}

TEST_F(CudaFaults, WithoutADeviceAutoUsesTheCpuAndCudaIsAnError) {
  simulator().devices = 2;
  EXPECT_EQ(outcome("backend=cuda cuda-device-id=1"), "cuda");
  EXPECT_THAT(outcome("backend=cuda cuda-device-id=2"), HasSubstr("CUDA has no device 2"));
  simulator().devices = 0;
  EXPECT_EQ(outcome("backend=auto"), "cpu");
  EXPECT_THAT(outcome("backend=cuda"), HasSubstr("no CUDA-capable device"));
}

TEST_F(CudaFaults, RunningOutOfMemoryAtAnyAllocationIsAnElementError) {
  ASSERT_EQ(outcome("backend=cuda"), "cuda");
  for (long allowed = simulator().traffic.allocations - 1; allowed >= 0; --allowed) {
    simulator().allocationsUntilFull = allowed;
    EXPECT_THAT(outcome("backend=cuda"), AllOf(HasSubstr("CUDA"), HasSubstr("out of memory")))
        << allowed;
  }
}

TEST_F(CudaFaults, LosingTheDeviceAtAnyTimeIsAnElementError) {
  for (const std::string method : {"anchored", "spectral"}) {
    simulator() = {.devices = 1};
    ASSERT_EQ(outcome("backend=cuda method=" + method), "cuda");
    // The last calls only release what was held.
    for (long allowed = simulator().traffic.calls - 40; allowed >= 0; allowed -= 53) {
      simulator().callsUntilLoss = allowed;
      EXPECT_THAT(outcome("backend=cuda method=" + method), HasSubstr("CUDA failed")) << allowed;
    }
  }
}

TEST_F(CudaFaults, ASteadyStreamTransfersOnceEachWayAndAllocatesNothing) {
  constexpr int kWarm = 14;
  constexpr int kCounted = 5;
  const Footage footage(Scene({.size = kTiny}), kWarm + kCounted);
  for (const Method method : {Method::Anchored, Method::Spectral}) {
    Engine engine({.method = method}, makeDeviceBackend(0));
    for (int i = 0; i < kWarm + kCounted; ++i) {
      if (i == kWarm) simulator().traffic = {};
      engine.push(footage[i]);
    }
    const Simulator::Traffic traffic = simulator().traffic;
    EXPECT_LE(traffic.launches, kCounted * (method == Method::Anchored ? 20 : 40));
    EXPECT_EQ(traffic.allocations, 0);
    EXPECT_EQ(traffic.uploads, kCounted);
    EXPECT_EQ(traffic.downloads, kCounted);
    EXPECT_EQ(traffic.waits, traffic.downloads);
  }
}

}  // namespace
}  // namespace govos::test
