// The networks: what they add, and what happens without them.
#include <gmock/gmock.h>

#include <fstream>

#include "crowd.h"
#include "networks/model_folder.h"
#include "rig.h"

namespace govos::test {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::HasSubstr;

StructureRef statsAfter(Rig& rig, int frames, const Scene& scene = smallScene()) {
  for (int i = 0; i < frames; ++i) rig.push(scene.picture(i));
  rig.finish();
  GstStructure* raw = nullptr;
  g_object_get(rig.element("g").get(), "stats", &raw, nullptr);
  return StructureRef(raw);
}

guint64 numberOf(const StructureRef& stats, const char* name) {
  guint64 value = 0;
  EXPECT_TRUE(gst_structure_get_uint64(stats.get(), name, &value));
  return value;
}

/// A copy of the models' folder, of links, which is the one in use while this lives.
class OtherModels {
 public:
  OtherModels() {
    for (const fs::directory_entry& file : fs::directory_iterator(usual_))
      fs::create_symlink(fs::absolute(file), folder_ / file.path().filename());
    g_setenv("GOVOS_MODEL_PATH", (folder_ / "").c_str(), TRUE);
  }
  ~OtherModels() { g_unsetenv("GOVOS_MODEL_PATH"); }

  void remove(const char* name) const { fs::remove(folder_ / name); }
  void add(const char* name) const { std::ofstream(folder_ / name) << "old"; }
  void damage(const char* name) const {
    remove(name);
    fs::copy_file(usual_ / name, folder_ / name);
    std::fstream(folder_ / name, std::ios::in | std::ios::out).seekp(100'000).write("govos", 5);
  }

 private:
  fs::path usual_ = findModelFolder().path;
  Scratch folder_;
};

TEST(Appearance, AutoFollowsThePresetAndStatsSayWhatItCosts) {
  for (const auto& [options, name] : {std::pair("", "light"),
                                      {"preset=fast", "none"},
                                      {"preset=quality", "full"},
                                      {"preset=fast appearance=light", "light"},
                                      {"method=spectral", "none"},
                                      {"method=spectral features=motion+appearance", "light"}}) {
    Rig rig(std::string("govosflow ! govos name=g ") + options);
    const StructureRef stats = statsAfter(rig, 3);
    const bool used = name != std::string("none");
    EXPECT_STREQ(gst_structure_get_string(stats.get(), "appearance"), name) << options;
    EXPECT_EQ(numberOf(stats, "key-frames") > 0, used) << options;
    EXPECT_EQ(numberOf(stats, "appearance-time") > 0, used) << options;
    EXPECT_EQ(rig.complaints(GST_MESSAGE_WARNING), "");
  }
}

TEST(Appearance, WithoutAFileAutoWarnsOnceAndLightFails) {
  for (const char* name : {"dinov2.onnx", "neck.onnx", "head.onnx", kRuntimeFile}) {
    const OtherModels models;
    models.remove(name);
    Rig rig("govosflow ! govos name=g");
    rig.push(smallScene().picture(0));
    setProperty(rig.element("g").get(), "radius", "2");
    EXPECT_STREQ(gst_structure_get_string(statsAfter(rig, 4).get(), "appearance"), "none");
    EXPECT_GT(regionSimilarity(maskOf(rig.frames().back()), smallScene().mask(3)), 0.8);
    EXPECT_EQ(rig.messages(GST_MESSAGE_WARNING).size(), 1U);
    EXPECT_THAT(rig.complaints(GST_MESSAGE_WARNING),
                AllOf(HasSubstr(name), HasSubstr("tools/fetch.sh")));

    Rig strict("govosflow ! govos appearance=light");
    EXPECT_EQ(strict.push(tinyScene().picture(0)), GST_FLOW_ERROR);
    EXPECT_THAT(strict.complaints(), HasSubstr(name));
  }
}

TEST(Appearance, AFolderWithTheOldNetworksIsOneWarningAndTheInstalledOnesAreUsed) {
  const OtherModels models;
  for (const char* name : {"dinov2.onnx", "neck.onnx", "head.onnx"}) models.remove(name);
  for (const char* name : {"trunk.onnx", "head.onnx"}) models.add(name);
  Rig rig("govosflow ! govos name=g appearance=light");
  EXPECT_GT(numberOf(statsAfter(rig, 3), "key-frames"), 0U);
  EXPECT_EQ(rig.messages(GST_MESSAGE_WARNING).size(), 1U);
  EXPECT_THAT(rig.complaints(GST_MESSAGE_WARNING), HasSubstr("GOVOS_MODEL_PATH"));
}

TEST(Appearance, AFolderWithoutTheNetworksForTracksTakesTheInstalledOnes) {
  const OtherModels models;
  for (const char* name : {"classifier.onnx", "affinity.onnx", "confirmer.onnx"})
    models.remove(name);
  Rig rig("govosflow ! govos name=g appearance=light");
  EXPECT_GT(numberOf(statsAfter(rig, 3), "key-frames"), 0U);
  EXPECT_EQ(rig.complaints(GST_MESSAGE_WARNING), "");
}

TEST(Appearance, WithoutAnAcceleratorAutoTakesTheCpuAndANamedOneSaysWhatIsMissing) {
  const OtherModels models;
  models.remove("provider");
  Rig rig("govosflow ! govos name=g");
  EXPECT_STREQ(gst_structure_get_string(statsAfter(rig, 2).get(), "inference-provider"), "cpu");
  for (const std::string provider : {"cuda", "openvino"}) {
    Rig strict("govosflow ! govos inference-provider=" + provider);
    EXPECT_EQ(strict.push(tinyScene().picture(0)), GST_FLOW_ERROR);
    EXPECT_THAT(strict.complaints(), HasSubstr("tools/fetch.sh --provider " + provider));
  }
}

TEST(Appearance, ADamagedFileIsAnErrorThatNamesIt) {
  for (const char* name : {"dinov2.onnx", "neck.onnx", "head.onnx", "classifier.onnx",
                           "affinity.onnx", "confirmer.onnx"}) {
    const OtherModels models;
    models.damage(name);
    Rig rig("govosflow ! govos preset=quality");
    EXPECT_EQ(rig.push(tinyScene().picture(0)), GST_FLOW_ERROR);
    EXPECT_THAT(rig.complaints(), AllOf(HasSubstr(name), HasSubstr("damaged")));
  }
}

TEST(AppearanceScenes, AnEmptySceneAndALateStreamTakeFewerKeyFrames) {
  const auto keyFrames = [](const Scene& scene, GstClockTimeDiff lateness) {
    Rig rig("govosflow name=f ! govos name=g");
    addProbe(rig.element("f").get(), "src", GST_PAD_PROBE_TYPE_EVENT_UPSTREAM,
             [](GstPadProbeInfo*) { return GST_PAD_PROBE_DROP; });
    rig.setCaps(capsFor(kSmall));
    gst_harness_push_upstream_event(
        rig.harness(), gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 1, lateness, GST_SECOND));
    return numberOf(statsAfter(rig, 30, scene), "key-frames");
  };
  EXPECT_GE(keyFrames(smallScene(), -1), 3U);
  EXPECT_LE(keyFrames(smallScene(), 1), 1U);
  EXPECT_LE(keyFrames(Scene({.size = kSmall, .subject = Subject::None}), -1), 1U);
}

TEST(AppearanceScenes, ASitterWhoOnlySpeaksIsCutOutWholeAndStays) {
  const Scene scene({.size = {256, 144}, .subject = Subject::Sitter, .pan = 0, .noise = 1});
  const auto picture = [&](int i) {
    cv::Mat result = scene.picture(i % 20);
    cv::Mat shifted;
    cv::warpAffine(result, shifted, cv::Matx23d(1, 0, 0, 0, 1, 3 * std::sin(0.7 * std::min(i, 20))),
                   result.size());
    const cv::Rect mouth(116, 70, 24, 16);
    shifted(mouth).copyTo(result(mouth));
    return result;
  };
  const auto truth = [&](int) { return scene.mask(0); };
  EXPECT_GT(meanJ(segment(kDefault, 80, picture), truth, 25), 0.85);
  EXPECT_LT(meanJ(segment("govosflow ! govos appearance=none", 30, picture), truth, 25), 0.2);
}

TEST(AppearanceScenes, TwoSittersBothStayWhileOneTalksAndSomebodyPassesBehind) {
  const cv::Size size(320, 144);
  const Crowd sitters(size, {{{80, 110}, {0, 0}, {84, 130}}, {{240, 110}, {0, 0}, {84, 130}}}, 0,
                      3);
  const Crowd passer(size, {{{-180, 70}, {5, 0}, {50, 130}}}, 0, 2);
  const Masks masks = segment(kDefault, 100, [&](int i) {
    cv::Mat picture = passer.picture(i);
    const cv::Mat own = sitters.picture(0);
    own.copyTo(picture, sitters.labels(0));
    // The first talks for a while, and the second throughout.
    for (const auto& [x, until] : {std::pair(66, 18), {226, 100}}) {
      cv::Mat shifted;
      cv::warpAffine(own, shifted,
                     cv::Matx23d(1, 0, 0, 0, 1, 3 * std::sin(0.7 * std::min(i, until))), size);
      shifted(cv::Rect(x, 84, 28, 20)).copyTo(picture(cv::Rect(x, 84, 28, 20)));
    }
    return picture;
  });
  for (int i = 15; i < 100; ++i) {
    for (const int label : {1, 2}) {
      const cv::Mat truth = sitters.labels(0) == label;
      EXPECT_GT(coverage(masks[i] & truth), 0.5 * coverage(truth)) << i << " " << label;
    }
  }
}

TEST(AppearanceScenes, AParkedThingIsNotTheObject) {
  const Crowd crowd({256, 144}, {{{150, 60}, {0, 0}, {110, 70}}, {{30, 100}, {3, 0}, {30, 40}}});
  const Masks masks = segment(kDefault, 50, [&](int i) { return crowd.picture(i); });
  for (int i = 0; i < 50; ++i)
    EXPECT_LT(coverage(masks[i] & (crowd.labels(i) == 1)), 0.1 * coverage(crowd.labels(i) == 1))
        << i;
  EXPECT_GT(meanJ(masks, [&](int i) { return crowd.labels(i) == 2; }), 0.75);
}

TEST(AppearanceScenes, TheSpectralMethodFindsASmallThingAwayFromTheMiddle) {
  const Crowd crowd({256, 144}, {{{30, 100}, {2, 0}, {30, 40}}});
  const Masks masks =
      segment("govosflow ! govos method=spectral features=motion+appearance lookahead=-1", 20,
              [&](int i) { return crowd.picture(i); });
  EXPECT_GT(meanJ(masks, [&](int i) { return crowd.labels(i) == 1; }), 0.6);
}

TEST(AppearanceScenes, AWholeShotMasksAnObjectBeforeItMoves) {
  const Scene scene({.size = kSmall, .pan = 0});
  const auto moment = [](int i) { return std::max(i - 20, 0); };
  const auto picture = [&](int i) {
    cv::Mat noise(kSmall, CV_8UC3);
    cv::RNG(i + 1).fill(noise, cv::RNG::UNIFORM, 0, 4);
    return cv::Mat(scene.picture(moment(i)) + noise);
  };
  const auto truth = [&](int i) { return scene.mask(moment(i)); };
  EXPECT_GT(meanJ(segment("govosflow ! govos lookahead=-1", 32, picture), truth, 0, 12), 0.85);
  EXPECT_EQ(meanJ(segment(kDefault, 32, picture), truth, 0, 12), 0);
}

}  // namespace
}  // namespace govos::test
