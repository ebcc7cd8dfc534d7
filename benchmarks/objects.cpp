// What identities cost with ten objects, on generated frames at 480p.
#include <cstdio>

#include "benchmarks.h"
#include "crowd.h"

namespace govos::bench {

void timeIdentities(const Clips& /*clips*/) {
  constexpr int kFrames = 48;
  constexpr int kRounds = 5;
  const test::Crowd crowd = test::Crowd::crossing({854, 480}, 10, 1);
  std::vector<cv::Mat> pictures(kFrames);
  for (int i = 0; i < kFrames; ++i) pictures[i] = crowd.picture(i);
  std::array<double, 2> seconds{};
  for (int turn = 0; turn < 2 * kRounds; ++turn) {
    LaunchLine pipeline(std::string("govosflow name=in ! govos identities=") +
                        (turn % 2 == 0 ? "false" : "true") + " ! fakesink");
    link(addPictureSource(pipeline, kFrames, 25, [&](int i) { return pictures[i]; }),
         pipeline["in"]);
    gst_element_set_state(pipeline.get(), GST_STATE_PAUSED);  // Loads the networks.
    seconds[turn % 2] += secondsOf([&] { pipeline.run(); });
  }
  std::printf("\nWith ten objects, identities take %.2f times the time without\n",
              seconds[1] / seconds[0]);
}

}  // namespace govos::bench
