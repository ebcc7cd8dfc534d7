// What identities cost with ten generated objects at 480p, and what a choice costs on the clips.
#include <cstdio>

#include "benchmarks.h"
#include "crowd.h"
#include "govos/meta.h"
#include "networks/networks.h"

namespace govos::bench {
namespace {

/// The median of several rounds' ratios of `seconds(true)` to `seconds(false)`. One round alone
/// varies by more than the differences that are of interest.
template <typename Timer>
double medianRatio(int rounds, const Timer& seconds) {
  std::vector<double> ratios(rounds);
  for (double& ratio : ratios) {
    const double without = seconds(false);
    ratio = seconds(true) / without;
  }
  std::sort(ratios.begin(), ratios.end());
  return ratios[rounds / 2];
}

/// With an empty `select`, sets it to the box of the first frame's largest object, if there is one.
double timeClip(const fs::path& clip, std::string& select) {
  LaunchLine pipeline("filesrc name=in ! decodebin ! govosflow ! govos name=out ! fakesink");
  setProperty(pipeline["in"], "location", clip);
  setProperty(pipeline["out"], "select", select);
  addProbe(pipeline["out"], "src", GST_PAD_PROBE_TYPE_BUFFER, [&select](GstPadProbeInfo* info) {
    GovosInstance largest{};
    gpointer state = nullptr;
    for (GovosInstance one{};
         govos_buffer_iterate_instances(gst_pad_probe_info_get_buffer(info), &state, &one) != 0;)
      largest = one.area > largest.area ? one : largest;
    const auto [x, y, width, height] = largest.box;
    if (largest.area > 0 && select.empty()) {
      select = std::to_string(x) + ',' + std::to_string(y) + ',' + std::to_string(width) + ',' +
               std::to_string(height);
    }
    return GST_PAD_PROBE_REMOVE;
  });
  return secondsOf([&] { pipeline.run(); });
}

void timeIdentities() {
  constexpr int kFrames = 48;
  constexpr int kRounds = 15;
  const test::Crowd crowd = test::Crowd::crossing({854, 480}, 10, 1);
  std::vector<cv::Mat> pictures(kFrames);
  for (int i = 0; i < kFrames; ++i) pictures[i] = crowd.picture(i);
  const double ratio = medianRatio(kRounds, [&](bool wanted) {
    LaunchLine pipeline(std::string("govosflow name=in ! govos identities=") +
                        (wanted ? "true" : "false") + " ! fakesink");
    link(addPictureSource(pipeline, kFrames, 25, [&](int i) { return pictures[i]; }),
         pipeline["in"]);
    return secondsOf([&] { pipeline.run(); });
  });
  std::printf("\nWith ten objects, identities take %.2f times the time without\n", ratio);
}

void timeChoice(const fs::path& clip) {
  constexpr int kRounds = 5;
  std::string box;
  const double ratio = medianRatio(kRounds, [&](bool chosen) {
    if (!chosen) box.clear();
    return timeClip(clip, box);
  });
  if (box.empty()) {
    std::printf("%s has no object in its first frame to choose\n", clip.filename().c_str());
  } else {
    std::printf("On %s, a choice takes %.2f times the default's time\n", clip.filename().c_str(),
                ratio);
  }
}

}  // namespace

void timeObjects(const Clips& clips) {
  const Networks held({}, {});  // Loading is timed by the section memory.
  timeIdentities();
  for (const fs::path& clip : clips) timeChoice(clip);
}

}  // namespace govos::bench
