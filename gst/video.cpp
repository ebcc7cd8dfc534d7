#include "video.h"

#include <string>

namespace govos {
namespace {

// Every format whose components are whole bytes or 16-bit words at fixed strides.
constexpr const char* kVideoCaps = GST_VIDEO_CAPS_MAKE(
    "{ I420, YV12, NV12, NV21, Y42B, Y444, Y41B, NV16, NV61, NV24, YUY2, UYVY, YVYU, A420, "
    "AYUV, VUYA, BGRA, RGBA, ARGB, ABGR, BGRx, RGBx, xRGB, xBGR, RGB, BGR, GBR, GBRA, I420_10LE, "
    "I422_10LE, Y444_10LE, I420_12LE, I422_12LE, Y444_12LE, P010_10LE, P016_LE, A420_10LE, "
    "A422_10LE, A444_10LE, GBR_10LE, ARGB64, RGBA64_LE, RGBA64_BE, GRAY8, GRAY16_LE, GRAY16_BE }");

std::string describeSize(int width, int height) {
  return std::to_string(width) + "x" + std::to_string(height);
}

bool contains(Rect outer, Rect inner) {
  return !inner.empty() && inner.x >= outer.x && inner.y >= outer.y &&
         inner.width <= outer.width - (inner.x - outer.x) &&
         inner.height <= outer.height - (inner.y - outer.y);
}

GstVideoInfo infoFromMeta(GstBuffer* buffer) {
  const GstVideoMeta* meta = buffer != nullptr ? gst_buffer_get_video_meta(buffer) : nullptr;
  GstVideoInfo info;
  if (meta == nullptr ||
      !gst_video_info_set_format(&info, meta->format, meta->width, meta->height)) {
    throw Error("A mask has no GstVideoMeta.");
  }
  return info;
}

}  // namespace

GstPadTemplate* videoTemplate(const char* name, GstPadDirection direction) {
  const CapsRef caps(gst_caps_from_string(kVideoCaps));
  GST_MINI_OBJECT_FLAG_SET(caps.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  return gst_pad_template_new(name, direction, GST_PAD_ALWAYS, caps.get());
}

GstVideoInfo parseCaps(const GstCaps* caps) {
  int width = 0;
  int height = 0;
  gst_structure_get(gst_caps_get_structure(caps, 0), "width", G_TYPE_INT, &width, "height",
                    G_TYPE_INT, &height, nullptr);
  if (width > kMaxSide || height > kMaxSide) {
    throw Error("The picture is " + describeSize(width, height) +
                ", and the limit is 8192x8192. Scale it down first.");
  }
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, caps)) throw Error("The caps don't describe raw video.");
  return info;
}

MappedFrame::MappedFrame(GstBuffer* buffer, GstMapFlags access)
    : MappedFrame(infoFromMeta(buffer), buffer, access) {}

MappedFrame::MappedFrame(const GstVideoInfo& info, GstBuffer* buffer, GstMapFlags access) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  const bool fits = meta == nullptr ? gst_buffer_get_size(buffer) >= info.size
                                    : meta->format == GST_VIDEO_INFO_FORMAT(&info) &&
                                          static_cast<int>(meta->width) >= info.width &&
                                          static_cast<int>(meta->height) >= info.height;
  const auto flags =
      static_cast<GstMapFlags>(access | static_cast<int>(GST_VIDEO_FRAME_MAP_FLAG_NO_REF));
  if (!fits && meta == nullptr) {
    throw Error(
        "A buffer doesn't hold the " + describeSize(info.width, info.height) + " " +
        GST_VIDEO_INFO_NAME(&info) + " picture that the caps promise: it has " +
        std::to_string(gst_buffer_get_size(buffer)) + " bytes, and needs " +
        std::to_string(info.size) + ". GStreamer pads each row to a multiple of 4 bytes, here " +
        std::to_string(info.stride[0]) + ". Add that padding, or a GstVideoMeta with your stride.");
  }
  if (!fits || !gst_video_frame_map(&frame_, &info, buffer, flags)) {
    throw Error("A buffer doesn't hold the " + describeSize(info.width, info.height) + " " +
                GST_VIDEO_INFO_NAME(&info) + " picture that the caps promise.");
  }
  mapping_.reset(&frame_);

  described_ = picture_.region = {0, 0, info.width, info.height};
  if (const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(buffer)) {
    picture_.region = {static_cast<int>(crop->x), static_cast<int>(crop->y),
                       static_cast<int>(crop->width), static_cast<int>(crop->height)};
    if (picture_.region.size() == described_.size()) described_ = picture_.region;
    if (!contains({0, 0, frame_.info.width, frame_.info.height}, picture_.region) ||
        !contains(described_, picture_.region)) {
      throw Error("A buffer's crop meta reaches outside its picture.");
    }
  }
  describe(info);
}

void MappedFrame::describe(const GstVideoInfo& info) {
  const GstVideoFormatInfo* format = info.finfo;
  picture_.model = GST_VIDEO_INFO_IS_GRAY(&info)  ? ColourModel::Grey
                   : GST_VIDEO_INFO_IS_RGB(&info) ? ColourModel::Rgb
                                                  : ColourModel::Yuv;
  if (info.par_n > 0 && info.par_d > 0) {
    picture_.pixelAspect = static_cast<float>(info.par_n) / static_cast<float>(info.par_d);
  }
  double kr = 0;
  double kb = 0;
  if (gst_video_color_matrix_get_Kr_Kb(info.colorimetry.matrix, &kr, &kb)) {
    picture_.kr = static_cast<float>(kr);
    picture_.kb = static_cast<float>(kb);
  }
  GstVideoColorRange range = info.colorimetry.range;
  if (range == GST_VIDEO_COLOR_RANGE_UNKNOWN) {
    range =
        GST_VIDEO_INFO_IS_YUV(&info) ? GST_VIDEO_COLOR_RANGE_16_235 : GST_VIDEO_COLOR_RANGE_0_255;
  }
  std::array<int, GST_VIDEO_MAX_COMPONENTS> offsets{};
  std::array<int, GST_VIDEO_MAX_COMPONENTS> scales{};
  gst_video_color_range_offsets(range, format, offsets.data(), scales.data());

  for (guint c = 0; c < format->n_components; ++c) {
    // Of a big-endian word, the first byte is all that matters here.
    const bool wide = format->bits > 8;
    const bool native =
        GST_VIDEO_FORMAT_INFO_IS_LE(format) || format->format == GST_VIDEO_FORMAT_ARGB64;
    // GStreamer 1.22 gives the offset of P010's V in samples, where all others are in bytes.
    const guint skew = wide ? format->poffset[c] % 2 : 0;
    const Component component{
        .data = static_cast<const std::uint8_t*>(GST_VIDEO_FRAME_COMP_DATA(&frame_, c)) + skew,
        .rowStride = GST_VIDEO_FRAME_COMP_STRIDE(&frame_, c),
        .sampleStride = GST_VIDEO_FRAME_COMP_PSTRIDE(&frame_, c),
        .type = wide && native ? SampleType::U16 : SampleType::U8,
        .shiftX = static_cast<int>(format->w_sub[c]),
        .shiftY = static_cast<int>(format->h_sub[c])};

    const GstMapInfo& map = frame_.map[frame_.meta != nullptr ? format->plane[c] : 0];
    const std::ptrdiff_t start = component.data - map.data;
    const std::ptrdiff_t down =
        ((described_.y + described_.height - 1) >> component.shiftY) * component.rowStride;
    const std::ptrdiff_t across =
        ((described_.x + described_.width - 1) >> component.shiftX) * component.sampleStride;
    if (start + std::min<std::ptrdiff_t>(down, 0) < 0 ||
        start + std::max<std::ptrdiff_t>(down, 0) + across + (wide ? 2 : 1) >
            static_cast<std::ptrdiff_t>(map.size)) {
      throw Error("A buffer is smaller than its video meta says.");
    }
    if (c == GST_VIDEO_COMP_A) continue;
    const float unit = wide && !native ? 1.0F / 256 : static_cast<float>(1 << format->shift[c]);
    picture_.components[c] = component;
    picture_.offset[c] = static_cast<float>(offsets[c]) * unit;
    picture_.range[c] = static_cast<float>(scales[c]) * unit;
  }
}

Picture MappedFrame::pictureWithin(Rect area) const {
  Picture picture = picture_;
  if (area == Rect{}) return picture;
  if (!contains(picture.region, area)) {
    throw Error("The picture was cropped after its flow was attached. Crop before govosflow.");
  }
  picture.region = area;
  return picture;
}

MaskView MappedFrame::pixels() const {
  return {static_cast<std::uint8_t*>(frame_.data[0]), frame_.info.stride[0], described_.size()};
}

MappedFloats::MappedFloats(GstBuffer* buffer, Size field, GstMapFlags access)
    : buffer_(buffer), size_(field) {
  if (buffer == nullptr ||
      !contains({0, 0, kMaxSide, kMaxSide}, {0, 0, field.width, field.height}) ||
      gst_buffer_get_size(buffer) < 2 * sizeof(float) * field.area() ||
      !gst_buffer_map(buffer, &map_, access)) {
    throw Error("The flow meta doesn't hold two fields of " +
                describeSize(field.width, field.height) + ".");
  }
}

BufferRef BufferSource::take(std::size_t bytes) {
  if (!pool_ || bytes != bytes_) {
    clear();
    pool_.reset(gst_buffer_pool_new());
    bytes_ = bytes;
    GstStructure* config = gst_buffer_pool_get_config(pool_.get());
    gst_buffer_pool_config_set_params(config, nullptr, bytes, 0, 0);
    gst_buffer_pool_set_config(pool_.get(), config);
    gst_buffer_pool_set_active(pool_.get(), TRUE);
  }
  GstBuffer* buffer = nullptr;
  if (gst_buffer_pool_acquire_buffer(pool_.get(), &buffer, nullptr) != GST_FLOW_OK)
    throw std::bad_alloc();
  return BufferRef(buffer);
}

BufferRef BufferSource::takeFrame(GstVideoFormat format, Size size) {
  GstVideoInfo info;
  gst_video_info_set_format(&info, format, size.width, size.height);
  BufferRef buffer = take(info.size);
  gst_buffer_add_video_meta(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, format, size.width,
                            size.height);
  return buffer;
}

void BufferSource::clear() {
  if (pool_) gst_buffer_pool_set_active(pool_.get(), FALSE);
  pool_.reset();
}

}  // namespace govos
