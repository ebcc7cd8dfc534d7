// The time of each stage, for each back end, on frames that are already decoded.
#include <cstdio>
#include <future>

#include "benchmarks.h"
#include "cuda_backend.h"

namespace govos::bench {
namespace {

struct Contender {
  const char* name;
  FlowEstimator estimator;
  std::unique_ptr<Engine> engine;
  double flow = 0;
  double total = 0;

  Contender(const char* title, int threads, std::unique_ptr<Engine> made)
      : name(title), estimator(Preset::Balanced, threads), engine(std::move(made)) {}

  [[nodiscard]] double graph() const { return engine->times().propagate + engine->times().regress; }
};

void timeMethod(const char* title, Method method, const Clips& clips) {
  std::vector<std::unique_ptr<Contender>> rows;
  const auto add = [&](const char* name, int threads, CpuBackend kind,
                       std::unique_ptr<Backend> device = nullptr) {
    const Settings settings{.method = method, .backend = kind, .threads = threads};
    return rows
        .emplace_back(std::make_unique<Contender>(
            name, threads, std::make_unique<Engine>(settings, std::move(device))))
        .get();
  };
  const Contender* reference = add("reference", 2, CpuBackend::Reference);
  const Contender* one = add("cpu, 1 thread", 1, CpuBackend::Vector);
  const Contender* two = add("cpu, 2 threads", 2, CpuBackend::Vector);
  const Contender* cuda = nullptr;
  std::string noCuda;
  try {
    cuda = add("cuda", 2, CpuBackend::Vector, CudaDevices().open(0, false));
  } catch (const Error& error) {
    noCuda = error.what();
  }

  double frames = 0;
  for (const fs::path& file : clips) {
    const DecodedClip clip(file);
    frames += clip.count();
    for (const auto& row : rows)
      row->total += secondsOf([&] { row->flow += clip.play(row->estimator, *row->engine); });
  }
  std::printf("\n%-20s %7s %7s %9s %7s %10s %8s %7s %7s\n", title, "flow", "read", "evidence",
              "chains", "propagate", "regress", "render", "govos");
  const double scale = 1e3 / frames;
  for (const auto& row : rows) {
    const StageTimes t = row->engine->times();
    std::printf("%-20s %7.2f %7.2f %9.2f %7.2f %10.2f %8.2f %7.2f %7.2f\n", row->name,
                scale * row->flow, scale * t.read, scale * t.evidence, scale * t.chains,
                scale * t.propagate, scale * t.regress, scale * t.render,
                scale * (row->total - row->flow));
  }
  std::printf(
      "Propagation and regression: cpu is %.1f times as fast as reference (%.1f on one thread)\n",
      reference->graph() / two->graph(), reference->graph() / one->graph());
  if (cuda == nullptr) {
    std::printf("cuda: not run. %s\n", noCuda.c_str());
  } else {
    std::printf(
        "govos: cuda is %.1f times as fast as cpu. Its stages only queue work; the wait is in the "
        "total.\n",
        (two->total - two->flow) / (cuda->total - cuda->flow));
  }
}

/// Virtual cores often give less than twice one core's work, and how much less changes from minute
/// to minute. Two streams that share nothing show what there is to be had.
void timeThreads(const Clips& clips) {
  constexpr int kRounds = 3;
  const auto contender = [](int threads) {
    return Contender("", threads, std::make_unique<Engine>(Settings{.threads = threads}));
  };
  Contender one = contender(1);
  Contender other = contender(1);
  Contender two = contender(2);
  double alone = 0;
  double shared = 0;
  double pairs = 0;
  for (const fs::path& file : clips) {
    const DecodedClip clip(file);
    const auto play = [&clip](Contender* row) {
      return secondsOf([&] { clip.play(row->estimator, *row->engine); });
    };
    for (int round = 0; round < kRounds; ++round) {
      alone += play(&one);
      shared += play(&two);
      auto beside = std::async(std::launch::async, play, &other);
      const double own = play(&one);
      pairs += (own + beside.get()) / 2;
    }
  }
  std::printf("\nFlow and govos: two threads are %.2f times as fast as one\n", alone / shared);
  std::printf("Two separate streams at once do %.2f times the work of one\n", 2 * alone / pairs);
}

}  // namespace

void timeStages(const Clips& clips) {
  timeMethod("Anchored, ms/frame", Method::Anchored, clips);
  timeMethod("Spectral, ms/frame", Method::Spectral, clips);
  timeThreads(clips);
}

}  // namespace govos::bench
