// These also run under ThreadSanitizer.
#include <gtest/gtest.h>
#include <sched.h>

#include <atomic>
#include <random>
#include <thread>

#include "base/background_job.h"
#include "base/lender.h"
#include "rig.h"

namespace govos::test {
namespace {

constexpr const char* kWholeChain =
    "videotestsrc pattern=ball ! video/x-raw,width=32,height=24,framerate=25/1 ! queue "
    "max-size-buffers=2 ! p.prior "
    "videotestsrc pattern=ball ! video/x-raw,format=I420,width=48,height=32,framerate=25/1 ! "
    "govosflow name=f ! "
    "govosprior name=p ! govos name=g ! govosoverlay name=o ! fakesink name=out";

std::ptrdiff_t threadCount() {
  const std::filesystem::directory_iterator tasks("/proc/self/task");
  return std::distance(begin(tasks), end(tasks));
}

TEST(Concurrent, TwoHundredFlushingSeeksLeaveNoStaleFrame) {
  std::mutex mutex;
  std::condition_variable arrived;
  std::vector<GstClockTime> times;  // Since the last flush.
  Launch launch(kWholeChain);
  addProbe(launch["out"], "sink",
           static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_FLUSH),
           [&](GstPadProbeInfo* info) {
             const std::lock_guard lock(mutex);
             if ((info->type & GST_PAD_PROBE_TYPE_BUFFER) != 0) {
               times.push_back(GST_BUFFER_PTS(GST_PAD_PROBE_INFO_BUFFER(info)));
             } else {
               times.clear();
             }
             arrived.notify_all();
             return GST_PAD_PROBE_OK;
           });
  ASSERT_TRUE(launch.reach(GST_STATE_PLAYING));
  std::mt19937 random(1);
  for (int i = 0; i < 200; ++i) {
    const GstClockTime target = random() % 1000 * kFrame;
    ASSERT_TRUE(gst_element_seek_simple(launch.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                        static_cast<gint64>(target)));
    std::unique_lock lock(mutex);
    const std::size_t wanted = random() % 3;  // With 0, the next seek comes at once.
    ASSERT_TRUE(
        arrived.wait_for(lock, std::chrono::minutes(2), [&] { return times.size() >= wanted; }));
    for (std::size_t k = 0; k < times.size(); ++k) ASSERT_EQ(times[k], target + k * kFrame);
  }
}

TEST(Concurrent, StartsAndStopsAHundredTimes) {
  std::atomic<int> firstFrames{0};
  Launch launch(kWholeChain);
  launch.watch("out",
               [&](GstBuffer* buffer) { firstFrames += GST_BUFFER_PTS(buffer) == 0 ? 1 : 0; });
  for (int i = 0; i < 100; ++i) {
    ASSERT_TRUE(launch.reach(i % 3 == 0 ? GST_STATE_PAUSED : GST_STATE_PLAYING));
    ASSERT_TRUE(launch.reach(i % 2 == 0 ? GST_STATE_NULL : GST_STATE_READY));
  }
  EXPECT_EQ(firstFrames, 100);
}

TEST(Concurrent, PropertiesMayBeSetWhilePlaying) {
  const Scene scene({.size = kTiny});
  Rig rig("govosflow name=f ! govos name=g ! govosoverlay name=o");
  const std::vector<std::array<const char*, 4>> changes{{"g", "lookahead", "0", "6"},
                                                        {"g", "threshold", "0.3", "0.6"},
                                                        {"g", "method", "anchored", "spectral"},
                                                        {"g", "output", "alpha", "meta"},
                                                        {"g", "threads", "1", "3"},
                                                        {"g", "preset", "fast", "quality"},
                                                        {"f", "preset", "fast", "quality"},
                                                        {"f", "threads", "1", "2"},
                                                        {"o", "mode", "blur", "outline"}};
  {
    const std::jthread setter([&](const std::stop_token& stop) {
      for (std::mt19937 random(2); !stop.stop_requested();
           std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
        const auto& change = changes[random() % changes.size()];
        setProperty(rig.element(change[0]).get(), change[1], change[2 + random() % 2]);
        GstStructure* stats = nullptr;
        g_object_get(rig.element("g").get(), "stats", &stats, nullptr);
        gst_structure_free(stats);
      }
    });
    for (int i = 0; i < 100; ++i)
      ASSERT_EQ(rig.push(scene.picture(i)), GST_FLOW_OK) << rig.complaints();
  }
  const auto frames = rig.finish();
  ASSERT_EQ(frames.size(), 100U);
  for (std::size_t i = 0; i < frames.size(); ++i) EXPECT_EQ(GST_BUFFER_PTS(frames[i]), i * kFrame);
}

TEST(Concurrent, SeveralInstancesGiveTheSameMasksAsOne) {
  const Scene scene({.size = {96, 54}});
  const Masks expected = segment("govosflow ! govos", 10, scene);
  std::array<Masks, 3> found;
  {
    std::vector<std::jthread> threads;
    threads.reserve(found.size());
    for (Masks& masks : found)
      threads.emplace_back([&] { masks = segment("govosflow ! govos", 10, scene); });
  }
  for (const Masks& masks : found) EXPECT_EQ(meanJ(masks, expected), 1);
}

TEST(Threads, NoneIsStartedWhenOneIsAskedForOrOneCoreIsAllowed) {
  const Scene scene({.size = kTiny});
  const CapsRef caps = capsFor(kTiny);
  const auto extraThreads = [&](const char* line) {
    std::array buffers{toBuffer(scene.picture(0), caps.get(), 0),
                       toBuffer(scene.picture(1), caps.get(), 1)};
    Rig rig(line);
    rig.setCaps(capsFor(kTiny));
    const std::ptrdiff_t before = threadCount();
    for (BufferRef& buffer : buffers) rig.push(std::move(buffer));
    return threadCount() - before;
  };
  // Threads that earlier tests left idle may end meanwhile, so the count can only be too low.
  EXPECT_LE(extraThreads("govosflow threads=1 ! govos threads=1 lookahead=0 output=alpha"), 0);
  EXPECT_GT(extraThreads("govosflow threads=20 ! govos threads=20"), 20);

  cpu_set_t all;
  ASSERT_EQ(sched_getaffinity(0, sizeof all, &all), 0);
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
  EXPECT_LE(extraThreads("govosflow ! govos lookahead=0 ! govosoverlay"), 0);
  EXPECT_EQ(segment("govosflow threads=4 ! govos threads=4", 6, scene).size(), 6U);
  sched_setaffinity(0, sizeof all, &all);
}

TEST(Lender, SharesWhatIsIdleUntilTheLastHasEnded) {
  const auto count = [](int& uses) { return ++uses; };
  {
    Lender<int> first;
    Lender<int> second;
    EXPECT_EQ(first.lend(count), 1);
    EXPECT_EQ(second.lend(count), 2);
    EXPECT_EQ(first.lend([&](int&) { return second.lend(count); }), 1);
  }
  EXPECT_EQ(Lender<int>().lend(count), 1);
}

TEST(BackgroundJob, RunsEachRoundOnceAndPassesOnItsFailure) {
  for (const bool threaded : {false, true}) {
    int rounds = 0;
    BackgroundJob job(
        [&] {
          if (++rounds % 100 == 0) throw Error("Broken.");
        },
        threaded);
    for (int round = 1; round <= 1000; ++round) {
      job.start();
      if (round % 3 == 0) std::this_thread::yield();
      ASSERT_EQ(errorOf([&] { job.finish(); }), round % 100 == 0 ? "Broken." : "no error");
      ASSERT_EQ(rounds, round);
    }
    job.start();  // Its end must not wait for ever.
  }
}

}  // namespace
}  // namespace govos::test
