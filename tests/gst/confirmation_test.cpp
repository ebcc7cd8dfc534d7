// Which tracks are shown.
#include <gmock/gmock.h>

#include <set>

#include "demo/spoiler.h"
#include "objects.h"
#include "wrong_options.h"

namespace govos::test {
namespace {

const cv::Size kCourt{320, 180};
constexpr int kLength = 50;

using Film = std::function<cv::Mat(int)>;

/// A fixed camera's scene, with two things in it that stand still.
Crowd court(unsigned seed) {
  return {kCourt, {{{80, 70}, {0, 0}, {50, 60}}, {{240, 120}, {0, 0}, {70, 40}}}, 0, seed};
}

/// The layer swings by `reach` pixels, differently from place to place.
cv::Mat swaying(const cv::Mat& layer, int frame, double reach = 3) {
  cv::Mat2f places(layer.size());
  places.forEach([frame, reach](cv::Vec2f& place, const int* at) {
    place = cv::Vec2d(at[1] + reach * std::sin(frame / 4.0 + at[0] / 50.0),
                      at[0] + reach / 2 * std::sin(frame / 3.0 + at[1] / 70.0));
  });
  cv::Mat result;
  cv::remap(layer, result, places, {}, cv::INTER_LINEAR, cv::BORDER_REFLECT);
  return result;
}

Film web(unsigned seed) {
  cv::RNG random(seed);
  cv::Mat threads = cv::Mat::zeros(kCourt, CV_8UC3);
  const cv::Point hub(random.uniform(100, 220), random.uniform(50, 100));
  for (int k = 0; k < 6; ++k) {
    cv::line(threads, hub, hub + cv::Point(400 * cv::Point2d(std::cos(k), std::sin(k))),
             cv::Scalar::all(200), 2);
  }
  cv::circle(threads, hub, 35, cv::Scalar::all(200));
  cv::GaussianBlur(threads, threads, {}, 1.2);
  return [threads, scene = court(seed)](int i) -> cv::Mat {
    cv::Mat picture = scene.picture(i);
    spoil("grey", i, picture);
    return picture / 3 + swaying(threads, i);
  };
}

Film dappledShadow(unsigned seed) {
  cv::RNG random(seed);
  cv::Mat light(kCourt, CV_8UC3, cv::Scalar::all(255));
  for (int k = 0; k < 70; ++k) {
    const cv::Point2d place(160 + random.gaussian(45), 135 + random.gaussian(16));
    cv::circle(light, place, random.uniform(2, 8), cv::Scalar::all(120), cv::FILLED);
  }
  cv::GaussianBlur(light, light, {}, 1);
  return [light, scene = court(seed)](int i) -> cv::Mat {
    return scene.picture(i).mul(swaying(light, i), 1.0 / 255);
  };
}

Film smear(unsigned seed) {
  return [top = 64 + 16 * static_cast<int>(seed), scene = court(seed)](int i) {
    cv::Mat picture = scene.picture(i);
    for (int y = top; y < kCourt.height && i % 25 >= 14; ++y)
      picture.row(top - 1).copyTo(picture.row(y));
    return picture;
  };
}

Film infraredSwitch(unsigned seed) {
  return [scene = court(seed)](int i) {
    cv::Mat picture = scene.picture(i);
    if (i < kLength / 2) return picture;
    // Colours have other brightnesses there.
    cv::transform(picture, picture, cv::Matx33f(1, 0, 0, 1, 0, 0, 1, 0, 0));
    spoil("infrared", 30, picture);
    return picture;
  };
}

Film darkEdge(unsigned seed) {
  const Scene scene({.size = kCourt, .seed = seed, .subject = Subject::None, .noise = 1});
  return [scene](int i) {
    cv::Mat picture = scene.picture(i);
    picture.colRange(0, 2) /= 3;
    picture.colRange(kCourt.width - 3, kCourt.width) = 0;
    return picture;
  };
}

int alarmsOf(const std::string& options, const Film& film) {
  const Masks masks = segment("govosflow ! govos " + options, kLength, film);
  return static_cast<int>(
      std::ranges::count_if(masks, [](const cv::Mat& mask) { return coverage(mask) > 0; }));
}

TEST(ConfirmationScenes, WhatDoesNotMoveByItselfIsNoObject) {
  for (const auto& [name, film] : {std::pair("web", &web),
                                   {"shadow", &dappledShadow},
                                   {"smear", &smear},
                                   {"infrared", &infraredSwitch},
                                   {"edge", &darkEdge}}) {
    for (const unsigned seed : {1, 2}) EXPECT_LE(alarmsOf("", film(seed)), 1) << name << seed;
  }
}

TEST(ConfirmationScenes, TheHighestSensitivityConfirmsEveryTrack) {
  EXPECT_GT(alarmsOf("sensitivity=1", dappledShadow(1)), kLength / 2);
}

TEST(ConfirmationScenes, WithoutTheNetworksALowSensitivityAsksForALongerWay) {
  const Crowd crowd(kStreet, {{{60, 72}, {2, 0}, {50, 40}}});
  const auto alarms = [&](const std::string& options) {
    return alarmsOf("appearance=none " + options, [&](int i) { return crowd.picture(i); });
  };
  EXPECT_EQ(alarms(""), kLength);
  EXPECT_THAT(alarms("sensitivity=0.1"), testing::AllOf(testing::Gt(25), testing::Lt(kLength)));
  EXPECT_LT(alarmsOf("appearance=none sensitivity=0.1", dappledShadow(1)),
            alarmsOf("appearance=none", dappledShadow(1)) / 2);
}

TEST(ConfirmationScenes, APieceOfSceneryThatSlidesByIsAnObjectWithinASecond) {
  for (const double pan : {0.0, 0.01}) {
    const Scene scene({.size = kCourt, .subject = Subject::None, .pan = pan, .noise = 1});
    const cv::Mat parcel = scene.picture(0)(cv::Rect(200, 20, 60, 44)).clone();
    const auto box = [](int i) { return cv::Rect(30 + 4 * i, 100, 60, 44); };
    const Masks masks = segment(kDefault, 40, [&](int i) {
      cv::Mat picture = scene.picture(i);
      parcel.copyTo(picture(box(i)));
      return picture;
    });
    for (int i = 25; i < 40; ++i) EXPECT_GT(coverage(masks[i](box(i))), 0.5) << pan << " " << i;
  }
}

/// Somebody who walks slowly to the right, on black.
cv::Mat walkerAt(int frame) {
  const cv::Scalar skin(215, 160, 130);
  const cv::Scalar shirt(190, 40, 40);
  cv::Mat layer = cv::Mat::zeros(kCourt, CV_8UC3);
  const cv::Point hip(130 + frame, 75);
  const cv::Point neck = hip - cv::Point(0, 26);
  const int stride = static_cast<int>(6 + 3 * std::sin(frame / 3.0));
  for (const int side : {-1, 1}) {
    cv::line(layer, hip + cv::Point(3 * side, 0), hip + cv::Point(side * stride, 36), {30, 40, 80},
             6);
    cv::line(layer, neck + cv::Point(6 * side, 0), neck + cv::Point(side * (stride + 7), 25), skin,
             4);
    cv::line(layer, neck + cv::Point(6 * side, 0), neck + cv::Point(side * 9, 9), shirt, 5);
  }
  cv::rectangle(layer, neck - cv::Point(7, 2), hip + cv::Point(7, 0), shirt, cv::FILLED);
  cv::circle(layer, neck - cv::Point(0, 11), 6, {50, 30, 20}, cv::FILLED);
  cv::ellipse(layer, neck - cv::Point(0, 8), {4, 6}, 0, 0, 360, skin, cv::FILLED);
  return layer;
}

TEST(ConfirmationScenes, ASlowWalkerIsFoundBesideWavesThatAreFasterAndLarger) {
  const auto truth = [](int i) -> cv::Mat {
    cv::Mat red;
    cv::extractChannel(walkerAt(i), red, 0);
    return red > 0;
  };
  for (const unsigned seed : {1, 2, 3}) {
    const Scene shore(
        {.size = kCourt, .seed = seed, .subject = Subject::None, .pan = 0.002, .noise = 1});
    const Masks masks = segment(kDefault, kLength, [&](int i) {
      cv::Mat picture = shore.picture(i);
      const cv::Rect sea(40, 100, 240, 80);
      swaying(picture, i, 24)(sea).copyTo(picture(sea));
      walkerAt(i).copyTo(picture, truth(i));
      return picture;
    });
    EXPECT_GT(meanJ(masks, truth, kLength / 2), 0.7) << seed;
  }
}

TEST(ConfirmationScenes, APictureThatIsCarriedInAndHeldStillStaysMasked) {
  constexpr int kStop = 36;
  for (const unsigned seed : {2U, 3U, 4U}) {
    const Crowd crowd(kCourt, {{{-200, 110}, {9, 0}, {110, 170}}}, 0, seed);
    const cv::Mat cover =
        Scene({.size = kCourt, .seed = seed, .subject = Subject::None}).picture(0);
    const auto box = [&](int i) {
      const int left = static_cast<int>(crowd.centre(0, std::min(i, kStop)).x) + 48;
      return cv::Rect(left, 50, 60, 76) & cv::Rect({}, kCourt);
    };
    const Masks masks = segment(kDefault, 64, [&](int i) {
      cv::Mat picture = crowd.picture(std::min(i, kStop));
      if (!box(i).empty()) cover({{200 - box(i).width, 20}, box(i).size()}).copyTo(picture(box(i)));
      cv::Mat noise(kCourt, CV_8UC3);
      cv::RNG(i + 1).fill(noise, cv::RNG::UNIFORM, 0, 4);
      return cv::Mat(picture + noise);
    });
    double least = 1;
    for (int i = kStop; i < 64; ++i) least = std::min(least, coverage(masks[i](box(i))));
    EXPECT_GT(least, 0.8) << seed;
  }
}

TEST(ConfirmationScenes, TracksThatAreNotConfirmedUseUpNoId) {
  const Film shadow = dappledShadow(1);
  const Crowd crowd(kCourt, {{{-140, 30}, {4, 0}, {36, 40}}});
  Rig rig("govosflow ! govos post-messages=true");
  for (int i = 0; i < kLength; ++i) {
    cv::Mat picture = shadow(i);
    crowd.picture(i).copyTo(picture, crowd.labels(i));
    rig.push(picture);
  }
  const auto instances = instancesOf(rig.finish().back());
  ASSERT_EQ(instances.size(), 1U);
  EXPECT_EQ(instances[0].id, 1U);
  EXPECT_EQ(instances[0].label, 1);
}

TEST(ConfirmationScenes, AShadowThatDoesNotTouchItsWalkerGetsNoId) {
  for (const unsigned seed : {1, 2, 3}) {
    const Crowd crowd(kCourt, {{{60, 60}, {3, 0}, {30, 80}}}, 0, seed);
    Rig rig(kDefault);
    for (int i = 0; i < kLength; ++i) {
      cv::Mat picture = crowd.picture(i);
      cv::Mat pavement = picture.rowRange(104, kCourt.height);
      pavement = pavement / 5 + cv::Scalar(170, 170, 150);
      cv::Mat light(kCourt, CV_8UC3, cv::Scalar::all(255));
      cv::ellipse(light, crowd.centre(0, i) + cv::Point2d(62, 68), {40, 6}, 18, 0, 360,
                  cv::Scalar(110, 115, 130), cv::FILLED, cv::LINE_AA);
      rig.push(picture.mul(light, 1.0 / 255));
    }
    std::set<guint64> ids;
    const auto frames = rig.finish();
    for (GstBuffer* frame : frames) {
      for (const GovosInstance& instance : instancesOf(frame)) ids.insert(instance.id);
    }
    EXPECT_THAT(ids, testing::ElementsAre(idOn(frames[40], crowd.labels(40) == 1))) << seed;
  }
}

TEST(ConfirmationScenes, AFlashKeepsTheMaskAndTheId) {
  const Scene scene({.size = kCourt, .noise = 1});
  for (const auto& [usual, flash] : {std::pair(1.0, 1.7), {0.3, 1.3}}) {
    Rig rig(kDefault);
    for (int i = 0; i < 30; ++i) rig.push(scene.picture(i) * (i % 10 == 6 ? flash : usual));
    const auto frames = rig.finish();
    for (int i = 2; i < 30; ++i) EXPECT_EQ(idOn(frames[i], scene.mask(i)), 1U) << usual << " " << i;
  }
}

TEST(ConfirmationScenes, FortySmallWalkersAreMasked) {
  std::vector<Crowd::Walker> walkers;
  for (int row = 0; row < 5; ++row) {
    for (int column = 0; column < 8; ++column) {
      const double way = row % 2 == 0 ? 1 : -1;
      walkers.push_back(
          {{55.0 * column + 47 - 35 * way, 52.0 * row + 30}, {1.3 * way, 0}, {12, 32}});
    }
  }
  const Crowd crowd({480, 270}, walkers);
  Rig rig(kDefault);
  GstBuffer* frame = play(rig, crowd, 42)[40];
  std::set<guint64> ids;
  for (int walker = 1; walker <= 40; ++walker) ids.insert(idOn(frame, crowd.labels(40) == walker));
  ids.erase(0);
  EXPECT_GE(ids.size(), 32U);
}

TEST(Classes, MetasAndMessagesNameThem) {
  Rig rig(
      "govosflow ! govos post-messages=true ! videoconvert ! video/x-raw,format=BGRx ! videoscale");
  GstBuffer* frame = play(rig, twoLanes(), 6)[4];
  EXPECT_STREQ(govos_buffer_get_class(frame, 2), "other");
  EXPECT_EQ(govos_buffer_get_class(frame, 3), nullptr);
  int named = 0;
  for (GstMessage* message : rig.messages(GST_MESSAGE_ELEMENT)) {
    const GstStructure* fields = gst_message_get_structure(message);
    if (!gst_structure_has_field(fields, "id")) continue;
    EXPECT_STREQ(gst_structure_get_string(fields, "class"), "other");
    ++named;
  }
  EXPECT_EQ(named, 4);
}

TEST(Classes, OnlyTheNamedOnesAreMaskedButAChoiceAlwaysIs) {
  for (const auto& [options, count] : {std::pair("classes=\"person, vehicle\"", 0U),
                                       {"classes=other", 2U},
                                       {"classes=person select=70,45", 1U}}) {
    Rig rig(std::string("govosflow ! govos ") + options);
    GstBuffer* frame = play(rig, twoLanes(), 5)[3];
    EXPECT_EQ(instancesOf(frame).size(), count) << options;
    EXPECT_EQ(coverage(maskOf(frame)) > 0, count > 0) << options;
  }
}

TEST(Classes, WrongOnesAreErrorsThatSayWhy) {
  expectErrors({{"classes=dog", "classes: \"dog\" is not person, animal, vehicle or other"},
                {"classes=\"person,,other\"", "classes: \"\" is not"},
                {"classes=person appearance=none", "networks"},
                {"classes=\"person,animal,vehicle,other\" preset=fast", "networks"},
                {"classes=person method=spectral", "features=appearance"}});
}

}  // namespace
}  // namespace govos::test
