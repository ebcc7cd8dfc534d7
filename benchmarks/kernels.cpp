// The bytes a second that the hottest kernels move on one thread, beside memcpy on as many.
#include <cstdio>
#include <cstring>

#include "benchmarks.h"
#include "flow/inverse_search.h"
#include "frame/snapshot.h"
#include "graph/solver.h"
#include "graph/window.h"
#include "image/filters.h"
#include "image/picture_reader.h"

namespace govos::bench {
namespace {

/// `bytes` is the kernel's working set: all that it reads or writes, each byte once.
template <typename Kernel>
void report(const char* name, std::size_t bytes, const Kernel& kernel) {
  const auto rateOf = [bytes](const auto& work) {
    double best = 1e9;
    for (int i = 0; i < 200; ++i) best = std::min(best, secondsOf(work));
    return static_cast<double>(bytes) / best / 1e9;
  };
  std::vector<char> block(bytes, 1);
  void* (*volatile copy)(void*, const void*, std::size_t) = std::memcpy;
  const double limit = rateOf([&] { copy(block.data(), block.data() + bytes / 2, bytes / 2); });
  const double rate = rateOf(kernel);
  std::printf("%-24s %9zu %8.1f %8.1f\n", name, bytes / 1024, rate, limit);
}

void measureFlow(const std::array<Plane, 2>& lumas) {
  std::array<FlowLevel, 2> levels;
  for (int i = 0; i < 2; ++i) {
    levels[i].luma = lumas[i];
    levels[i].reservePadding();
    levels[i].padRows(0, levels[i].padded.height());
  }
  const FlowParameters parameters;
  const Size size = lumas[0].size();
  const std::size_t plane = sizeof(float) * size.area();
  PatchGrid patches;
  patches.layOut(size, parameters.finestStep);
  report("patch search", 2 * plane, [&] {
    for (Plane& part : patches.shift) part.assign(patches.size(), 0);
    searchPatches(levels[0], levels[1], parameters, 0, patches.size().height, patches);
  });
  Plane weights(size);
  VectorPlanes flow{Plane(size), Plane(size)};
  report("densification", 5 * plane, [&] {
    densify(levels[0], levels[1], patches, parameters, 0, size.height, weights, flow);
  });
}

void measureGraph(const Snapshot& snapshot, const VectorPlanes& flow, ThreadPool& pool) {
  const Size grid = snapshot.grid();
  const std::size_t plane = sizeof(float) * grid.area();
  const auto backend = makeCpuBackend(pool);
  StageTimes times;
  Window window(*backend, {.grid = grid, .radius = 3, .sigma = 4, .inputs = 3, .workPlanes = 6},
                times);
  const Link link{.flow = flow, .open = Plane(grid, 1)};
  const Pair pair{link, link};
  const std::array inputs{snapshot.colour.data(), &snapshot.colour[1], &snapshot.colour[2]};
  for (int i = 0; i < 7; ++i) window.add(i > 0 ? &pair : nullptr, inputs);
  const auto at = [&](int index) { return window.plane(3, index); };
  report("propagation", 14 * plane, [&] { window.propagate(3, 0, false, std::array{at(3)}); });

  const CellAxis place{1.0F / 24, 0, 20};
  const CellAxis colour{12.0F / 256, 0, 13};
  const Cells cells{grid,
                    1,
                    1,
                    {{{place,
                       place,
                       {colour, colour, colour},
                       {at(0), at(1), at(2)},
                       1,
                       reinterpret_cast<int*>(at(4)),
                       at(5)}}}};
  backend->assignCells(cells);
  const Sharpening sharpening{grid.area(), at(6), 1, 12, 0.5F, at(0), 0, 0, at(7), at(8)};
  report("regression, one family", 7 * plane,
         [&] { backend->regressCells(cells, at(3), sharpening); });
}

}  // namespace

void measureKernels(const Clips& clips) {
  const DecodedClip clip(clips[0]);
  ThreadPool pool(1);
  PictureReader reader;
  const Size grid = workingSize(clip.picture(0), gridSideFor(Preset::Balanced, Effort::Full));
  const std::size_t plane = sizeof(float) * grid.area();
  std::array<Plane, 2> lumas;
  std::array<Snapshot, 2> snapshots;
  for (int i = 0; i < 2; ++i) {
    reader.read(clip.picture(std::min(i, clip.count() - 1)), grid, lumas[i], snapshots[i].colour,
                pool);
    snapshots[i].reserveLuma();
    snapshots[i].storeLuma(lumas[i], 0, lumas[i].height());
  }
  std::printf("\n%-24s %9s %8s %8s\n", "Kernel", "KiB", "GB/s", "memcpy");
  measureFlow(lumas);
  const VectorPlanes flow{Plane(grid, 1.3F), Plane(grid, -0.4F)};
  Plane result;
  report("warp error", 5 * plane, [&] { warpError(snapshots[0], snapshots[1], flow, result); });
  Filters filters;
  report("blur", 3 * plane, [&] { filters.blur(snapshots[0].colour[0], 2, result); });
  measureGraph(snapshots[0], flow, pool);
}

}  // namespace govos::bench
