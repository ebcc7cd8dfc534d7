// `tools/test.sh arm64` runs this on x86-64 to write masks, and on arm64 to compare with them.
#include <gtest/gtest.h>

#include <fstream>

#include "basics.h"
#include "direct.h"

namespace govos::test {
namespace {

TEST(Portable, MasksAreThoseOfAnotherProcessor) {
  const char* written = std::getenv("GOVOS_WRITE_MASKS");
  const char* compared = std::getenv("GOVOS_COMPARE_MASKS");
  if (written == nullptr && compared == nullptr)
    GTEST_SKIP() << "Only the stage arm64 has another.";
  std::fstream file(written != nullptr ? written : compared,
                    std::ios::binary | (written != nullptr ? std::ios::out : std::ios::in));
  const Footage footage(Scene({.size = {320, 180}}), 8);
  for (const Settings& settings :
       {Settings{}, {.preset = Preset::Fast}, {.method = Method::Spectral}}) {
    Engine engine(settings);
    for (const cv::Mat& mask : footage.through(engine)) {
      cv::Mat other = mask.clone();
      const auto bytes = static_cast<std::streamsize>(mask.total());
      ASSERT_TRUE(written != nullptr ? file.write(other.ptr<char>(), bytes).good()
                                     : file.read(other.ptr<char>(), bytes).good());
      EXPECT_GT(coverage(mask > 127), 0.01);
      EXPECT_GE(regionSimilarity(mask > 127, other > 127), 0.99);
    }
  }
}

}  // namespace
}  // namespace govos::test
