#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>

#include "flow/frame_pattern.h"
#include "govos/meta.h"
#include "rig.h"

namespace govos::test {
namespace {

using testing::HasSubstr;

class ImportedFlow : public testing::Test {
 protected:
  static constexpr int kFrames = 8;

  /// Writes the scene's exact flow, after `change`, and points govosflow at it.
  void provide(
      const std::string& pattern, const std::function<void(cv::Mat&)>& change = [](cv::Mat&) {}) {
    for (const auto& [property, direction] :
         {std::pair{"forward-location", 1}, {"backward-location", -1}}) {
      const std::string location = scratch / (property + pattern);
      setProperty(rig.element("f").get(), property, location);
      for (int from = direction > 0 ? 0 : 1; from < kFrames; ++from) {
        cv::Mat flow = scene.flow(from, from + direction);
        change(flow);
        writeFlo(FramePattern(location).name(from, from + direction), flow);
      }
    }
  }

  Masks run() {
    for (int i = 0; i < kFrames; ++i) rig.push(scene.picture(i));
    Masks masks;
    for (GstBuffer* frame : rig.finish()) masks.push_back(maskOf(frame));
    return masks;
  }

  Scratch scratch;
  Scene scene{{.size = kSmall}};
  Rig rig{"govosflow name=f ! govos"};
};

TEST_F(ImportedFlow, TakesPatternsWithOneNumber) {
  provide("%05d.flo");
  EXPECT_GT(meanJ(run(), scene), 0.9);
}

TEST_F(ImportedFlow, TakesTwoNumbersAndRescalesAFieldOfAnotherSize) {
  provide("%05d_%05d.flo", [](cv::Mat& flow) {
    cv::resize(flow, flow, {}, 0.5, 3, cv::INTER_NEAREST);
    cv::multiply(flow, cv::Scalar(0.5, 3), flow);
  });
  EXPECT_GT(meanJ(run(), scene), 0.9);
}

TEST_F(ImportedFlow, UnknownVectorsSpoilNothingElse) {
  provide("%d.flo", [](cv::Mat& flow) {
    flow.colRange(0, 10) = cv::Scalar::all(NAN);
    flow.colRange(160, 170) = cv::Scalar::all(1e10);
    flow.rowRange(95, 100) = cv::Scalar::all(-HUGE_VAL);
  });
  EXPECT_GT(meanJ(run(), scene), 0.9);
}

TEST_F(ImportedFlow, WithNoKnownVectorNothingMoves) {
  provide("%d.flo", [](cv::Mat& flow) { flow = cv::Scalar::all(NAN); });
  const Masks masks = run();
  ASSERT_EQ(std::ssize(masks), kFrames);
  for (const cv::Mat& mask : masks) EXPECT_EQ(coverage(mask), 0);
}

TEST_F(ImportedFlow, AfterASeekItReadsThatFramesFiles) {
  provide("%d.flo");
  rig.push(scene.picture(0));
  rig.flush();
  std::filesystem::remove(scratch / "forward-location1.flo");
  for (int i = 4; i < kFrames; ++i)
    ASSERT_EQ(rig.push(toBuffer(scene.picture(i), rig.caps(), i)), GST_FLOW_OK) << rig.complaints();
  GovosFlow flow{};
  ASSERT_TRUE(govos_buffer_get_flow(rig.finish().at(1), &flow));
  const cv::Mat expected = scene.flow(4, 5);
  EXPECT_EQ(gst_buffer_memcmp(flow.forward, 0, expected.data, expected.dataend - expected.data), 0);
}

TEST_F(ImportedFlow, AMissingFileIsNamed) {
  provide("%d.flo");
  std::filesystem::remove(scratch / "backward-location1.flo");
  rig.push(scene.picture(0));
  EXPECT_EQ(rig.push(scene.picture(1)), GST_FLOW_ERROR);
  EXPECT_THAT(rig.complaints(), HasSubstr("backward-location1.flo"));
}

TEST_F(ImportedFlow, OneDirectionAloneIsAnError) {
  setProperty(rig.element("f").get(), "forward-location", "%d.flo");
  rig.push(scene.picture(0));
  EXPECT_EQ(rig.push(scene.picture(1)), GST_FLOW_ERROR);
  EXPECT_THAT(rig.complaints(), HasSubstr("backward-location"));
}

TEST(OwnFlow, AnApplicationAttachesItThroughTheHeader) {
  const Scene scene({.size = kSmall});
  Rig rig("govos");
  rig.setCaps(capsFor(kSmall));
  const auto push = [&](int i, int claimedWidth) {
    const auto fieldOf = [](const cv::Mat& flow) {
      return BufferRef(gst_buffer_new_memdup(flow.data, flow.dataend - flow.data));
    };
    const BufferRef forward = fieldOf(scene.flow(i - 1, i));
    const BufferRef backward = fieldOf(scene.flow(i, i - 1));
    const GovosFlow flow{i + 1U,        i + 0U, forward.get(), backward.get(), claimedWidth,
                         kSmall.height, {},     FALSE};
    BufferRef buffer = toBuffer(scene.picture(i), rig.caps(), i);
    govos_buffer_set_flow(buffer.get(), &flow);
    return rig.push(std::move(buffer));
  };
  for (int i = 0; i < 7; ++i) ASSERT_EQ(push(i, kSmall.width), GST_FLOW_OK);
  EXPECT_GT(regionSimilarity(maskOf(rig.frames().at(2)), scene.mask(2)), 0.9);
  EXPECT_EQ(push(7, kSmall.width + 1), GST_FLOW_ERROR);
  EXPECT_THAT(rig.complaints(), HasSubstr("177x100"));
}

}  // namespace
}  // namespace govos::test
