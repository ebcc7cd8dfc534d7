#include <iostream>

#include "benchmarks.h"

int main(int argc, char** argv) {
  using namespace govos::bench;
  const std::vector<std::pair<std::string, void (*)(const Clips&)>> sections{
      {"memory", measureMemory},      {"pipelines", comparePipelines},
      {"stages", timeStages},         {"kernels", measureKernels},
      {"recorder", compareRecorders}, {"objects", timeObjects},
      {"idle", compareIdle},          {"live", playLive},
      {"best", compareBest}};
  const std::string wanted = argc > 1 ? argv[1] : "all";
  if (wanted != "all" && std::none_of(sections.begin(), sections.end(),
                                      [&](const auto& s) { return s.first == wanted; })) {
    std::cerr << "Usage: govos-benchmark "
                 "[all|memory|pipelines|stages|kernels|recorder|objects|idle|live|best] "
                 "[VIDEO...]]\n";
    return 2;
  }
  try {
    govos::initGStreamer();
    // The memory section makes its own video, and encoding a clip first would count against it.
    Clips clips;
    for (const auto& [name, run] : sections) {
      if (wanted != "all" && wanted != name) continue;
      if (clips.empty() && name != "memory") clips = clipsFrom(argc - 2, argv + std::min(argc, 2));
      run(clips);
    }
  } catch (const std::exception& error) {
    std::cerr << "govos-benchmark: " << error.what() << '\n';
    return 1;
  }
}
