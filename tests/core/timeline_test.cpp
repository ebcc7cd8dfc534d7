#include "engine/timeline.h"

#include <gtest/gtest.h>

#include "base/task_queue.h"
#include "basics.h"

namespace govos::test {
namespace {

TEST(Timeline, AFrameIsHeldThenSettledAndThenPulledOnceForEachRepeat) {
  Timeline timeline;
  timeline.append().frames = 7;
  timeline.repeat();
  EXPECT_EQ(timeline.release(2), nullptr);
  timeline.append().frames = 8;
  EXPECT_EQ(timeline.release(2)->frames, 7);
  EXPECT_EQ(timeline.release(2), nullptr);
  EXPECT_FALSE(timeline.overdue(3));
  EXPECT_TRUE(timeline.overdue(2) && timeline.overdueFrameIsHeld());
  EXPECT_FALSE(timeline.ready());
  EXPECT_EQ(timeline.settle().frames, 7);
  for (const bool again : {false, true}) {
    ASSERT_TRUE(timeline.ready());
    EXPECT_EQ(timeline.pull().again, again);
  }
  EXPECT_FALSE(timeline.ready());
}

TEST(Timeline, WithheldFramesWaitAndComeBackWithTheNext) {
  Timeline timeline;
  timeline.append();
  timeline.withhold();
  timeline.release(0);
  timeline.settle();
  EXPECT_FALSE(timeline.ready());
  timeline.append();
  timeline.append();
  EXPECT_EQ(timeline.stopWithholding().size(), 2U);
  EXPECT_TRUE(timeline.ready());
}

TEST(Concurrent, AQueueDoesEachTaskOnceAndPassesOnItsFailure) {
  for (const int threads : {0, 1, 3}) {
    TaskQueue queue(threads);
    std::atomic<int> runs = 0;
    std::vector<std::shared_ptr<Task>> tasks(20);
    for (auto& task : tasks) task = queue.add([&] { ++runs; });
    for (const auto& task : tasks) task->finish();
    EXPECT_EQ(runs, 20);
    EXPECT_EQ(errorOf([&] { queue.add([] { throw Error("spilt"); })->finish(); }), "spilt");
  }
}

}  // namespace
}  // namespace govos::test
