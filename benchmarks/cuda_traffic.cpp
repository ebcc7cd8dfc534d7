// What the CUDA back end asks of a device for each frame, counted on the simulated one.
#include <cstdio>

#include "clips.h"
#include "device_backend.h"
#include "simulator.h"

int main(int argc, char** argv) try {
  using namespace govos;
  initGStreamer();
  const bench::DecodedClip clip(bench::clipsFrom(argc - 1, argv + 1).front());
  test::simulator().devices = 1;
  std::printf("%-10s %9s %6s %8s %9s %12s\n", "Per frame", "launches", "waits", "KiB up",
              "KiB down", "allocations");
  for (const Method method : {Method::Anchored, Method::Spectral}) {
    FlowEstimator estimator;
    Engine engine({.method = method}, makeDeviceBackend(0));
    clip.play(estimator, engine);  // Fills the window.
    test::simulator().traffic = {};
    clip.play(estimator, engine);
    const auto traffic = test::simulator().traffic;
    const auto each = [&](auto total) { return static_cast<double>(total) / clip.count(); };
    std::printf("%-10s %9.1f %6.1f %8.0f %9.0f %12.1f\n",
                method == Method::Anchored ? "anchored" : "spectral", each(traffic.launches),
                each(traffic.waits), each(traffic.bytesUp) / 1024, each(traffic.bytesDown) / 1024,
                each(traffic.allocations));
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
