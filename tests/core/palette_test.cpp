#include "motion/palette.h"

#include <gtest/gtest.h>

namespace govos::test {
namespace {

/// A red object in the first rows of a grey picture.
class RedOnGrey : public testing::Test {
 protected:
  static constexpr Size kSize{30, 20};
  static constexpr int kRed = 0;
  static constexpr int kGrey = kSize.width * kSize.height - 1;

  RedOnGrey() {
    labels.generate(kSize, [](int i) { return i < 3 * kSize.width ? 1.0F : 0.0F; });
    ColourPlanes colour{Plane(kSize, 128), Plane(kSize, 128)};
    colour[2].generate(kSize, [&](int i) { return mix(128, 200, labels[i]); });
    palette.forget();
    palette.findShades(colour, shades);
  }

  [[nodiscard]] float favoured(int node, float seed) const {
    Plane seeds(kSize, seed);
    palette.favour(shades, seeds);
    return seeds[node];
  }

  Palette palette;
  Palette::Shades shades;
  Plane labels;
};

TEST_F(RedOnGrey, PaletteRaisesOnlySeedsThatAreThereAndHaveTheObjectsColour) {
  palette.learn(shades, labels, 0.04F);
  EXPECT_GT(favoured(kRed, 0.3F), 0.45);
  EXPECT_EQ(favoured(kRed, 0.9F), 1);
  EXPECT_EQ(favoured(kRed, 0), 0);
  EXPECT_LE(favoured(kGrey, 0.3F), 0.3F);
}

TEST_F(RedOnGrey, PaletteOutlastsAPauseButNotTheObject) {
  for (int i = 0; i < 20; ++i) palette.learn(shades, labels, 0.04F);
  const Plane nothing(kSize, 0);
  for (int i = 0; i < 8; ++i) palette.learn(shades, nothing, 0.04F);
  EXPECT_GT(favoured(kRed, 0.3F), 0.4);
  for (int i = 0; i < 300; ++i) palette.learn(shades, nothing, 0.04F);
  EXPECT_LE(favoured(kRed, 0.3F), 0.3F);
}

TEST_F(RedOnGrey, PaletteStartsAfreshForAnotherShot) {
  palette.learn(shades, labels, 0.04F);
  palette.forget();
  EXPECT_EQ(favoured(kRed, 0.3F), 0.3F);
}

}  // namespace
}  // namespace govos::test
