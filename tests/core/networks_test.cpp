// The trunk, and the runtime as a guest in its host's process.
#include "networks/networks.h"
#include "inference/runtime.h"

#include <dlfcn.h>
#include <gtest/gtest.h>

#include <cfenv>
#include <cstring>
#include <fstream>
#include <utility>

#include "basics.h"
#include "direct.h"
#include "inference/onnx_file.h"
#include "networks/model_folder.h"

namespace govos::test {
namespace {

Tensor waves() {
  Tensor picture;
  picture.resize(3, {96, 64});
  for (int i = 0; i < std::ssize(picture.values); ++i)
    picture.values[i] = static_cast<float>(std::sin(0.37 * i) + (i % 96 > 40 ? 0.5 : -0.5));
  return picture;
}

/// The expected values are those of Hugging Face's Dinov2Model, on the picture shrunk to 84 x 56.
TEST(Networks, TheTrunkIsDinov2Small) {
  const std::filesystem::path folder = findModelFolder().path;
  const Tensor picture = waves();
  Tensor exact;
  loadSealed({folder / kRuntimeFile}, folder / "dinov2-float.onnx")
      ->run(std::array{&picture}, std::array{&exact});
  ASSERT_EQ(exact.dimensions, (Dimensions{1, 768, 4, 6}));
  EXPECT_NEAR(exact.channel(384)[0], -0.7615, 0.05);
  EXPECT_NEAR(exact.channel(500)[9], -1.5279, 0.05);
  EXPECT_NEAR(exact.channel(767)[23], -2.5572, 0.05);

  Tensor rounded;
  Networks({}, ExtraSettings().setInferenceProvider(InferenceProvider::Cpu))
      .trunk->run(picture, rounded);
  const cv::Mat a(exact.values);
  const cv::Mat b(rounded.values);
  EXPECT_GT(a.dot(b) / cv::norm(a) / cv::norm(b), 0.97);
}

/// On the CPU, a view of this size has tokens that go through the later layers as one.
TEST(Networks, EachMergedTokenStaysLikeItsOwnInTheWholeTrunk) {
  const std::filesystem::path folder = findModelFolder().path;
  const cv::Mat rgb = Scene({.size = {352, 288}}).picture(0);
  Tensor picture;
  picture.resize(3, {rgb.cols, rgb.rows});
  for (int i = 0; i < std::ssize(picture.values); ++i)
    picture.channel(i % 3)[i / 3] = static_cast<float>(rgb.data[i]) / 64 - 2;
  const auto laterTokensOf = [&](const char* file) {
    Tensor tokens;
    loadSealed({folder / kRuntimeFile}, folder / file)
        ->run(std::array{&std::as_const(picture)}, std::array{&tokens});
    return cv::Mat(cv::Mat(384, tokens.size().area(), CV_32F, tokens.channel(384)).t());
  };
  const cv::Mat whole = laterTokensOf("dinov2-float.onnx");
  const cv::Mat merged = laterTokensOf("dinov2.onnx");
  ASSERT_EQ(merged.rows, 22 * 18);
  EXPECT_GT(whole.dot(merged) / cv::norm(whole) / cv::norm(merged), 0.9);
  for (int token = 0; token < whole.rows; ++token) {
    EXPECT_LT(cv::norm(merged.row(token) - whole.row(token)), cv::norm(whole.row(token))) << token;
  }
}

TEST(Networks, EnginesShareOneCopy) {
  EXPECT_EQ(Networks({}, {}).trunk, Networks({.preset = Preset::Quality}, {}).trunk);
}

TEST(Networks, MasksAreTheSameWithSeveralThreadsForEachKeyFrame) {
  const Footage footage(Scene({.size = kSmall}), 8);
  Engine one({.threads = 1});
  Engine many({.threads = 8});
  const std::vector<cv::Mat> expected = footage.through(one);
  const std::vector<cv::Mat> found = footage.through(many);
  for (std::size_t i = 0; i < found.size(); ++i) EXPECT_EQ(cv::norm(found[i], expected[i]), 0) << i;
}

/// The runtime sets its flags once in a process, and libraries are never unloaded.
class Guest : public testing::Test {
 protected:
  Guest() { testing::GTEST_FLAG(death_test_style) = "threadsafe"; }
};

#ifdef __x86_64__
TEST_F(Guest, TheCallersDenormalFlagsStay) {
  const auto flagsStay = [] {
    constexpr unsigned kFlushAndDenormals = 0x8040;
    std::fenv_t flags;
    std::fegetenv(&flags);
    flags.__mxcsr |= kFlushAndDenormals;
    std::fesetenv(&flags);
    Tensor tokens;
    Networks({}, {}).trunk->run(waves(), tokens);
    std::fegetenv(&flags);
    std::_Exit((flags.__mxcsr & kFlushAndDenormals) == kFlushAndDenormals ? 0 : 1);
  };
  EXPECT_EXIT(flagsStay(), testing::ExitedWithCode(0), "");
}
#endif

TEST_F(Guest, AHostsRuntimeAndOursStayApartInEitherOrder) {
  const auto stayApart = [](bool hostFirst) {
    constexpr std::string_view kUsualName = "libonnxruntime.so.1";
    const std::filesystem::path ours = findModelFolder().path / kRuntimeFile;
    bool apart = false;
    {
      // The host has the library as it is published.
      const Scratch folder;
      std::string bytes = readModelFile(ours);
      bytes.replace(bytes.find(kRuntimeFile), kUsualName.size(), kUsualName);
      std::ofstream(folder / "host.so", std::ios::binary) << bytes;
      Networks networks;
      if (!hostFirst) networks = Networks({}, {});
      const bool stolen = dlopen(kUsualName.data(), RTLD_NOW | RTLD_NOLOAD) != nullptr;
      void* host = dlopen((folder / "host.so").c_str(), RTLD_NOW | RTLD_GLOBAL);
      if (hostFirst) networks = Networks({}, {});
      Tensor tokens;
      networks.trunk->run(waves(), tokens);
      void* own = dlopen(ours.c_str(), RTLD_NOW | RTLD_NOLOAD);
      apart = !stolen && host != nullptr && own != nullptr &&
              dlopen(kUsualName.data(), RTLD_NOW | RTLD_NOLOAD) == host &&
              dlsym(own, "OrtGetApiBase") != dlsym(host, "OrtGetApiBase");
    }
    std::_Exit(apart ? 0 : 1);
  };
  for (const bool hostFirst : {true, false})
    EXPECT_EXIT(stayApart(hostFirst), testing::ExitedWithCode(0), "");
}

TEST(Runtime, KnowsWhenCoresAreOffline) {
  const Scratch scratch;
  EXPECT_FALSE(hasCoresOffline(scratch / ""));
  std::ofstream(scratch / "present") << "0-7\n";
  for (const auto& [online, some] : {std::pair("0-7\n", false), {"0-3\n", true}}) {
    std::ofstream(scratch / "online") << online;
    EXPECT_EQ(hasCoresOffline(scratch / ""), some);
  }
}

}  // namespace
}  // namespace govos::test
