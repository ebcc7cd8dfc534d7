// Formats, sizes and memory layouts.
#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>

#include "govos/meta.h"
#include "rig.h"
#include "video.h"

namespace govos::test {
namespace {

using testing::HasSubstr;

constexpr int kFewFrames = 5;

const Masks& i420Masks() {
  static const Masks kMasks = segment(kDefault, kFewFrames, smallScene());
  return kMasks;
}

cv::Mat channelOf(const cv::Mat& picture, int channel) {
  cv::Mat plane;
  cv::extractChannel(picture, plane, channel);
  return plane;
}

TEST(Pictures, EveryFormatGivesTheI420MaskAndKeepsItsPixels) {
  for (const std::string& format : everyFormat()) {
    Rig rig(kDefault);
    rig.setCaps(capsFor(kSmall, format));
    for (int i = 0; i < kFewFrames; ++i)
      ASSERT_EQ(rig.push(smallScene().picture(i)), GST_FLOW_OK) << format;
    Masks masks;
    for (GstBuffer* frame : rig.finish()) {
      const int i = static_cast<int>(masks.size());
      EXPECT_EQ(bytesOf(frame), bytesOf(toBuffer(smallScene().picture(i), rig.caps(), i).get()))
          << format;
      masks.push_back(maskOf(frame));
    }
    // Without colour, edges are less sure.
    EXPECT_GE(meanJ(masks, i420Masks()), format.starts_with("GRAY") ? 0.7 : 0.95) << format;
  }
}

TEST(Pictures, RangeAndMatrixDontChangeTheMask) {
  for (const char* fields : {"colorimetry=bt709", "colorimetry=bt601",
                             "colorimetry=(string)1:4:0:0", "colorimetry=(string)1:3:5:1"}) {
    EXPECT_GE(meanJ(segment(kDefault, kFewFrames, smallScene(), capsFor(kSmall, "I420", fields)),
                    i420Masks()),
              0.95)
        << fields;
  }
}

TEST(Pictures, CombedInterlacedFramesFindTheObject) {
  const Scene fields({.size = {426, 240}, .pan = 0.004});
  const auto combed = [&](int i) {
    cv::Mat frame = fields.picture(2 * i);
    const cv::Mat later = fields.picture(2 * i + 1);
    for (int y = 1; y < frame.rows; y += 2) later.row(y).copyTo(frame.row(y));
    return frame;
  };
  const Masks masks = segment(kDefault, kFewFrames, combed,
                              capsFor(fields.size(), "I420", "interlace-mode=interleaved"));
  EXPECT_GT(meanJ(masks, [&](int i) { return fields.mask(2 * i); }), 0.85);
}

TEST(Pictures, AlphaOutputIsThePictureWithTheMask) {
  const Scene tiny({.size = {65, 37}});
  for (const std::string& format : everyFormat()) {
    Rig rig("govosflow ! govos output=alpha");
    rig.setCaps(capsFor(tiny.size(), format));
    for (int i = 0; i < 3; ++i) ASSERT_EQ(rig.push(tiny.picture(i)), GST_FLOW_OK) << format;
    GstBuffer* frame = rig.finish().at(1);
    const cv::Mat found = toRgba(frame, rig.outputCaps());
    const cv::Mat given = toRgba(toBuffer(tiny.picture(1), rig.caps(), 1).get(), rig.caps());
    EXPECT_GT(coverage(maskOf(frame)), 0.01) << format;
    EXPECT_LE(cv::norm(channelOf(found, 3), softMaskOf(frame), cv::NORM_INF), 1) << format;
    EXPECT_LT(cv::norm(channelOf(found, 1), channelOf(given, 1), cv::NORM_L1) / tiny.size().area(),
              3)
        << format;
  }
}

TEST(Pictures, InputAlphaIsMultipliedByTheMask) {
  for (const char* format : {"RGBA", "A420", "A444_10LE"}) {
    Rig rig("govosflow ! govos output=alpha");
    rig.setCaps(capsFor(kSmall, format));
    for (int i = 0; i < 3; ++i) {
      cv::Mat picture;
      cv::merge(std::vector{smallScene().picture(i), cv::Mat(kSmall, CV_8U, 102)}, picture);
      rig.push(picture);
    }
    GstBuffer* frame = rig.finish().at(1);
    EXPECT_LE(cv::norm(channelOf(toRgba(frame, rig.outputCaps()), 3), softMaskOf(frame) * 0.4,
                       cv::NORM_INF),
              1)
        << format;
  }
}

TEST(Pictures, AnySizeGivesAMaskOfThatSize) {
  for (const cv::Size size :
       std::vector<cv::Size>{{1, 1}, {2, 2}, {3, 5}, {1, 300}, {8192, 2}, {17, 15}, {35, 129}}) {
    for (const std::string options : {"output=mask feather=3", "output=mask method=spectral",
                                      "output=alpha ! govosoverlay mode=blur"}) {
      Rig rig("govosflow ! govos " + options);
      cv::Mat picture(size, CV_8UC3);
      for (int i = 0; i < 3; ++i) {
        cv::RNG(i + 1).fill(picture, cv::RNG::UNIFORM, 0, 256);
        ASSERT_EQ(rig.push(picture), GST_FLOW_OK) << size << rig.complaints();
      }
      GstBuffer* frame = rig.finish().at(2);
      const cv::Mat out =
          channelOf(toRgba(frame, rig.outputCaps()), options.starts_with("output=mask") ? 0 : 3);
      EXPECT_EQ(out.size(), size);
      EXPECT_EQ(cv::norm(out, softMaskOf(frame)), 0) << size;
    }
  }
}

TEST(Pictures, PortraitWidePixelsAnd4KFindTheObject) {
  const Scene wide({.size = {320, 180}});
  const auto check = [&](cv::Size size, bool turn, const char* fields) {
    const auto reshape = [&](const cv::Mat& picture) {
      cv::Mat result;
      cv::resize(turn ? picture.t() : picture, result, size);
      return result;
    };
    const Masks masks = segment(
        kDefault, 3, [&](int i) { return reshape(wide.picture(i)); }, capsFor(size, "RGB", fields));
    EXPECT_GT(meanJ(masks, [&](int i) { return cv::Mat(reshape(wide.mask(i)) > 127); }), 0.85)
        << size;
  };
  check({181, 321}, true, "");
  check({160, 180}, false, "pixel-aspect-ratio=2/1");
  check({3840, 2160}, false, "");
}

/// The picture inside a larger buffer of garbage, with padded rows, gaps between planes and, if
/// there is a margin, a crop meta.
BufferRef embed(const cv::Mat& picture, const std::string& format, int margin, int index) {
  cv::Mat outer(picture.size() + cv::Size(2 * margin, 2 * margin), CV_8UC3);
  cv::RNG(index + 1).fill(outer, cv::RNG::UNIFORM, 0, 256);
  picture.copyTo(outer(cv::Rect({margin, margin}, picture.size())));
  const CapsRef caps = capsFor(outer.size(), format);
  const BufferRef plain = toBuffer(outer, caps.get(), index);
  const GstVideoInfo info = parseCaps(caps.get());
  GstVideoInfo padded = info;
  padded.size = 0;
  for (guint plane = 0; plane < info.finfo->n_planes; ++plane) {
    padded.stride[plane] += 52;
    padded.offset[plane] = padded.size + 100;
    padded.size = padded.offset[plane] + static_cast<gsize>(padded.stride[plane]) * info.height;
  }
  BufferRef buffer(gst_buffer_new_allocate(nullptr, padded.size, nullptr));
  gst_buffer_memset(buffer.get(), 0, index % 2 * 255, padded.size);
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format,
                                 info.width, info.height, info.finfo->n_planes, padded.offset,
                                 padded.stride);
  gst_video_frame_copy(MappedFrame(info, buffer.get(), GST_MAP_WRITE).frame(),
                       MappedFrame(info, plain.get()).frame());
  if (margin > 0) {
    GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(buffer.get());
    crop->x = crop->y = margin;
    crop->width = picture.cols;
    crop->height = picture.rows;
  }
  return buffer;
}

TEST(Pictures, PaddingAndWhatIsCroppedAwayAreNeverRead) {
  for (const std::string format : {"I420", "NV12", "BGRx"}) {
    const Masks plain = segment(kDefault, kFewFrames, smallScene(), capsFor(kSmall, format));
    for (const int margin : {0, 8}) {
      for (const std::string output : {"meta", "alpha"}) {
        Rig rig("govosflow ! govos output=" + output);
        rig.setCaps(capsFor(kSmall, format));
        for (int i = 0; i < kFewFrames; ++i)
          ASSERT_EQ(rig.push(embed(smallScene().picture(i), format, margin, i)), GST_FLOW_OK);
        GstBuffer* frame = rig.finish().at(2);
        // Chroma at the crop's edge was filtered together with the garbage.
        EXPECT_GE(regionSimilarity(maskOf(frame), plain[2]), margin == 0 ? 1 : 0.98)
            << format << margin << output;
        GovosMask mask{};
        ASSERT_TRUE(govos_buffer_get_mask(frame, &mask));
        EXPECT_EQ(mask.area.x, output == "meta" ? margin : 0);
        const auto* box = gst_buffer_get_video_region_of_interest_meta_id(frame, 0);
        EXPECT_EQ(cv::Rect(box->x, box->y, box->w, box->h),
                  cv::boundingRect(maskOf(frame)) + cv::Point(mask.area.x, mask.area.y));
        if (output == "meta") continue;
        const cv::Mat green = channelOf(toRgba(frame, rig.outputCaps()), 1);
        EXPECT_LT(
            cv::norm(green, channelOf(smallScene().picture(2), 1), cv::NORM_L1) / kSmall.area(), 7)
            << format << margin;
      }
    }
  }
}

TEST(Pictures, EveryElementRefusesAnOversizedPictureAndAShortBuffer) {
  for (const char* element : {"govosflow", "govos", "govosoverlay"}) {
    Rig large(element);
    large.setCaps(capsFor({8194, 16}));
    EXPECT_THAT(large.complaints(), HasSubstr("8192x8192")) << element;
    Rig rig(element);
    rig.setCaps(capsFor(kTiny));
    EXPECT_EQ(rig.push(BufferRef(gst_buffer_new_allocate(nullptr, 100, nullptr))), GST_FLOW_ERROR);
    EXPECT_THAT(rig.complaints(), HasSubstr("64x36")) << element;
  }
}

TEST(Pictures, MetasThatReachOutsideTheBufferAreErrors) {
  Rig rig(kDefault);
  rig.setCaps(capsFor(kSmall));
  BufferRef cropped = embed(smallScene().picture(0), "I420", 8, 0);
  gst_buffer_get_video_crop_meta(cropped.get())->x = 17;
  EXPECT_EQ(rig.push(std::move(cropped)), GST_FLOW_ERROR);
  EXPECT_THAT(rig.complaints(), HasSubstr("crop meta"));
  BufferRef strided = embed(smallScene().picture(0), "I420", 0, 0);
  gst_buffer_get_video_meta(strided.get())->stride[2] = 4000;
  EXPECT_EQ(rig.push(std::move(strided)), GST_FLOW_ERROR);
  EXPECT_THAT(rig.complaints(), HasSubstr("smaller than its video meta"));
}

}  // namespace
}  // namespace govos::test
