#include <gtest/gtest.h>

#include "networks/networks.h"
#include "pipeline/pipeline.h"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  govos::initGStreamer();
  g_log_set_always_fatal(static_cast<GLogLevelFlags>(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING));
  const govos::Networks held({}, {});  // Or each of the many engines would load them again.
  const int result = RUN_ALL_TESTS();
  gst_deinit();  // The leaks tracer reports here, with a warning.
  return result;
}
