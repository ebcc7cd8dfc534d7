// `tools/test.sh arm64` runs this on x86-64 to write masks, and on arm64 to compare with them.
#include <gtest/gtest.h>

#include <fstream>

#include "basics.h"
#include "direct.h"

namespace govos::test {
namespace {

TEST(Portable, MasksAreRightAndThoseOfAnotherProcessor) {
  const char* written = std::getenv("GOVOS_WRITE_MASKS");
  const char* compared = std::getenv("GOVOS_COMPARE_MASKS");
  std::ofstream out(written != nullptr ? written : "", std::ios::binary);
  std::ifstream in(compared != nullptr ? compared : "", std::ios::binary);
  const Scene scene({.size = {320, 180}});
  const Footage footage(scene, 8);
  for (const Settings& settings :
       {Settings{}, {.preset = Preset::Fast}, {.method = Method::Spectral}}) {
    Engine engine(settings);
    int frame = 0;
    for (const cv::Mat& mask : footage.through(engine)) {
      EXPECT_GT(regionSimilarity(mask > 127, scene.mask(frame++)), 0.7);
      cv::Mat other(mask.size(), CV_8U);
      const auto bytes = static_cast<std::streamsize>(mask.total());
      ASSERT_TRUE(written == nullptr || out.write(mask.ptr<char>(), bytes).flush());
      if (compared == nullptr) continue;
      ASSERT_TRUE(in.read(other.ptr<char>(), bytes));
      EXPECT_GE(regionSimilarity(mask > 127, other > 127), 0.99);
    }
  }
}

}  // namespace
}  // namespace govos::test
