// From GStreamer's buffers to the core library's views.
#pragma once

#include <gst/video/video.h>

#include <optional>
#include <span>

#include "govos/types.h"
#include "refs.h"

namespace govos {

/// Any size, so that one above the limit reaches parseCaps(), which says what is wrong with it.
GstPadTemplate* videoTemplate(const char* name, GstPadDirection direction);

/// Throws Error for caps that are not raw video, or are larger than kMaxSide.
GstVideoInfo parseCaps(const GstCaps* caps);

/// What is assumed of a stream that names no frame rate.
inline constexpr GstClockTime kUsualFrame = GST_SECOND / 30;

inline GstClockTime frameTimeOf(const GstVideoInfo& info) {
  return info.fps_n > 0 ? gst_util_uint64_scale_int_ceil(GST_SECOND, info.fps_d, info.fps_n)
                        : kUsualFrame;
}

/// Whether frames may be missing before this one. In reverse, sources flag every buffer.
inline bool isDiscontinuous(GstBuffer* buffer, const GstSegment& segment) {
  return GST_BUFFER_IS_DISCONT(buffer) && segment.rate >= 0;
}

/// How late a frame was, if the event says so. Early is negative.
inline std::optional<GstClockTimeDiff> latenessOf(GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_QOS) return {};
  GstQOSType type{};
  GstClockTimeDiff lateness = 0;
  gst_event_parse_qos(event, &type, nullptr, &lateness, nullptr);
  if (type == GST_QOS_TYPE_THROTTLE) return {};
  return lateness;
}

inline Rect toRect(const GstVideoRectangle& area) {
  return {area.x, area.y, area.w, area.h};
}
inline GstVideoRectangle toRectangle(Rect rect) {
  return {rect.x, rect.y, rect.width, rect.height};
}

/// A video buffer, mapped for as long as this lives. It holds no reference of its own.
class MappedFrame {
 public:
  /// Throws Error if the buffer doesn't hold what the caps and its metas say.
  MappedFrame(const GstVideoInfo& info, GstBuffer* buffer, GstMapFlags access = GST_MAP_READ);
  /// For a buffer that its GstVideoMeta describes, as a mask's does.
  explicit MappedFrame(GstBuffer* buffer, GstMapFlags access = GST_MAP_READ);

  /// Its region is what the crop meta leaves visible.
  [[nodiscard]] const Picture& picture() const { return picture_; }
  /// The picture within `area`, or all that is visible if that is empty. Throws Error if `area`
  /// reaches outside what is visible.
  [[nodiscard]] Picture pictureWithin(Rect area) const;
  /// The part of the buffer that the caps describe: the crop if it has their size.
  [[nodiscard]] Rect described() const { return described_; }
  /// The first plane, which is all of a GRAY8 frame.
  [[nodiscard]] MaskView pixels() const;
  [[nodiscard]] GstVideoFrame* frame() const { return mapping_.get(); }

 private:
  void describe(const GstVideoInfo& info);

  GstVideoFrame frame_{};
  Owned<GstVideoFrame, gst_video_frame_unmap> mapping_;
  Picture picture_;
  Rect described_;
};

/// The bytes of a buffer, mapped for as long as this lives.
class MappedFloats {
 public:
  /// Throws Error if there is no buffer, or it has no room for a flow field of that size.
  MappedFloats(GstBuffer* buffer, Size field, GstMapFlags access);
  ~MappedFloats() { gst_buffer_unmap(buffer_, &map_); }
  MappedFloats(const MappedFloats&) = delete;
  MappedFloats& operator=(const MappedFloats&) = delete;

  [[nodiscard]] float* data() const { return reinterpret_cast<float*>(map_.data); }
  [[nodiscard]] FlowField field() const { return {data(), size_}; }

 private:
  GstBuffer* buffer_;
  Size size_;
  GstMapInfo map_{};
};

/// Hands out buffers, and takes them back when their last user is done. It never runs dry.
class BufferSource {
 public:
  BufferSource() = default;
  ~BufferSource() { clear(); }
  BufferSource(const BufferSource&) = delete;
  BufferSource& operator=(const BufferSource&) = delete;

  BufferRef take(std::size_t bytes);
  /// With a GstVideoMeta and the default layout.
  BufferRef takeFrame(GstVideoFormat format, Size size);
  void clear();

 private:
  ObjectRef<GstBufferPool> pool_;
  std::size_t bytes_ = 0;
};

}  // namespace govos
