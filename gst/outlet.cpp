#include "outlet.h"

#include <cstring>
#include <string>

#include "elements.h"
#include "govos/meta.h"

namespace govos {
namespace {

// GStreamer has a macro for it only from 1.20.4 on.
constexpr const char* kMemoryReference = "memory-reference";

constexpr const char* kAlphaCaps =
    "video/x-raw, format={ BGRA, RGBA, ARGB, ABGR, AYUV, VUYA, A420, GBRA, A444_10LE, A422_10LE, "
    "A420_10LE, ARGB64, RGBA64_LE }";

/// The format with alpha that loses nothing of the input, and takes the least work.
const char* nearestWithAlpha(const GstVideoInfo& info) {
  const GstVideoFormatInfo* format = info.finfo;
  const bool deep = format->bits > 8;
  if (GST_VIDEO_INFO_HAS_ALPHA(&info) && format->format != GST_VIDEO_FORMAT_RGBA64_BE)
    return format->name;
  if (!GST_VIDEO_INFO_IS_YUV(&info)) return deep ? "ARGB64" : "BGRA";
  if (format->h_sub[1] > 0) return deep ? "A420_10LE" : "A420";
  return deep ? "A444_10LE" : "AYUV";
}

CapsRef fixate(CapsRef offered, GstCaps* input, const GstVideoInfo& info, Output output) {
  if (output == Output::Alpha) {
    const CapsRef nearest(gst_caps_new_simple("video/x-raw", "format", G_TYPE_STRING,
                                              nearestWithAlpha(info), nullptr));
    if (gst_caps_can_intersect(offered.get(), nearest.get())) {
      offered.reset(gst_caps_intersect(offered.get(), nearest.get()));
    }
  }
  CapsRef caps(gst_caps_make_writable(gst_caps_fixate(offered.release())));
  GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
  const GstVideoInfo chosen = parseCaps(caps.get());
  if (GST_VIDEO_INFO_IS_YUV(&info) && GST_VIDEO_INFO_IS_YUV(&chosen)) {
    for (const char* name : {"colorimetry", "chroma-site"}) {
      const GValue* value = gst_structure_get_value(gst_caps_get_structure(input, 0), name);
      if (value != nullptr && !gst_structure_has_field(fields, name)) {
        gst_structure_set_value(fields, name, value);
      }
    }
  }
  return caps;
}

template <typename Sample>
void multiplyAlpha(GstVideoFrame* frame, const MaskView& mask, bool opaque) {
  const int step =
      GST_VIDEO_FRAME_COMP_PSTRIDE(frame, GST_VIDEO_COMP_A) / static_cast<int>(sizeof(Sample));
  const unsigned full = (1U << GST_VIDEO_FRAME_COMP_DEPTH(frame, GST_VIDEO_COMP_A)) - 1;
  const int width = mask.size.width;
  for (int y = 0; y < mask.size.height; ++y) {
    auto* alpha =
        reinterpret_cast<Sample*>(GST_VIDEO_FRAME_COMP_DATA(frame, GST_VIDEO_COMP_A) +
                                  y * GST_VIDEO_FRAME_COMP_STRIDE(frame, GST_VIDEO_COMP_A));
    const std::uint8_t* row = mask.data + y * mask.stride;
    if (opaque && sizeof(Sample) == 1 && step == 1) {
      std::memcpy(alpha, row, width);
      continue;
    }
    for (int x = 0; x < width; ++x) {
      alpha[x * step] =
          static_cast<Sample>(((opaque ? full : alpha[x * step]) * row[x] + 127) / 255);
    }
  }
}

/// Copies the metas that don't describe the old pixels' layout or memory.
void copyMetas(GstBuffer* from, GstBuffer* to, bool cropped) {
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(from, &state)) {
    const GType api = meta->info->api;
    const auto tagged = [api](const char* tag) {
      return gst_meta_api_type_has_tag(api, g_quark_from_static_string(tag));
    };
    if (meta->info->transform_func == nullptr || api == GST_VIDEO_META_API_TYPE ||
        tagged(GST_META_TAG_MEMORY_STR) || tagged(kMemoryReference) ||
        (cropped && api == GST_VIDEO_CROP_META_API_TYPE)) {
      continue;
    }
    copyMeta(meta, from, to);
  }
}

}  // namespace

CapsRef capsAcross(GstCaps* caps, GstPadDirection direction, Output output) {
  if (output == Output::Meta) return CapsRef(gst_caps_ref(caps));
  const CapsRef formats(
      gst_caps_from_string(output == Output::Alpha ? kAlphaCaps : "video/x-raw, format=GRAY8"));
  CapsRef result(direction == GST_PAD_SRC ? gst_caps_intersect(caps, formats.get())
                                          : gst_caps_copy(caps));
  result.reset(gst_caps_make_writable(result.release()));
  for (guint i = 0; i < gst_caps_get_size(result.get()); ++i) {
    gst_structure_remove_fields(gst_caps_get_structure(result.get(), i), "format", "colorimetry",
                                "chroma-site", nullptr);
  }
  if (direction == GST_PAD_SINK) result.reset(gst_caps_intersect(result.get(), formats.get()));
  return result;
}

bool Outlet::negotiate(GstPad* source, GstCaps* input, Output output) {
  in_ = parseCaps(input);
  CapsRef caps = capsAcross(input, GST_PAD_SINK, output);
  if (output != Output::Meta) {
    caps.reset(gst_pad_peer_query_caps(source, caps.get()));
    if (gst_caps_is_empty(caps.get())) return false;
    caps = fixate(std::move(caps), input, in_, output);
  }
  output_ = output;
  out_ = parseCaps(caps.get());
  converter_.reset();
  const CapsRef current(gst_pad_get_current_caps(source));
  return (current && gst_caps_is_equal(current.get(), caps.get())) ||
         gst_pad_set_caps(source, caps.get());
}

BufferRef Outlet::withAlpha(GstBuffer* input, const Findings& findings) {
  const MappedFrame from(in_, input);
  const Rect area = from.described();
  if (!converter_ || area != converted_) {
    GstVideoInfo whole = in_;
    whole.width = area.x + area.width;
    whole.height = area.y + area.height;
    // Some of the converter's fast paths write past the end of an odd row. Asking for coarser
    // dithering, while there is none, keeps it off them and changes no pixel.
    const guint quantisation = 1 + area.width % 2;
    converter_.reset(gst_video_converter_new(
        &whole, &out_,
        gst_structure_new("options", GST_VIDEO_CONVERTER_OPT_SRC_X, G_TYPE_INT, area.x,
                          GST_VIDEO_CONVERTER_OPT_SRC_Y, G_TYPE_INT, area.y,
                          GST_VIDEO_CONVERTER_OPT_SRC_WIDTH, G_TYPE_INT, area.width,
                          GST_VIDEO_CONVERTER_OPT_SRC_HEIGHT, G_TYPE_INT, area.height,
                          GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD,
                          GST_VIDEO_DITHER_NONE, GST_VIDEO_CONVERTER_OPT_DITHER_QUANTIZATION,
                          G_TYPE_UINT, quantisation, nullptr)));
    if (!converter_)
      throw Error(std::string("Cannot convert the picture to ") + out_.finfo->name + ".");
    converted_ = area;
  }
  BufferRef result = frames_.take(out_.size);
  const MappedFrame to(out_, result.get(), GST_MAP_READWRITE);
  gst_video_converter_frame(converter_.get(), from.frame(), to.frame());
  const auto multiply =
      out_.finfo->bits > 8 ? multiplyAlpha<std::uint16_t> : multiplyAlpha<std::uint8_t>;
  const MappedFrame mask(findings.mask.get());
  if (findings.trueAlpha) defringer_.apply(to.picture(), mask.pixels());
  multiply(to.frame(), mask.pixels(), !GST_VIDEO_INFO_HAS_ALPHA(&in_));
  return result;
}

BufferRef Outlet::compose(BufferRef input, Findings& findings) {
  const Rect described = findings.described;
  BufferRef result;
  if (output_ == Output::Meta) {
    result.reset(gst_buffer_make_writable(input.release()));
  } else {
    if (output_ == Output::Alpha) {
      result = withAlpha(input.get(), findings);
    } else {
      // A copy: sharing the meta's memory would keep both out of their pools.
      result = frames_.take(out_.size);
      gst_video_frame_copy(
          MappedFrame(out_, result.get(), GST_MAP_WRITE).frame(),
          MappedFrame((output_ == Output::Labels ? findings.labels : findings.mask).get()).frame());
    }
    gst_buffer_copy_into(
        result.get(), input.get(),
        static_cast<GstBufferCopyFlags>(GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS), 0, -1);
    // The new buffer starts where the old one's crop did.
    copyMetas(input.get(), result.get(), described.x != 0 || described.y != 0);
    GovosFlow flow{};
    if (govos_buffer_get_flow(result.get(), &flow) && flow.area.w > 0) {
      flow.area.x -= described.x;
      flow.area.y -= described.y;
      govos_buffer_set_flow(result.get(), &flow);
    }
    findings.moveToOrigin();
  }
  findings.attachTo(result.get());
  return result;
}

}  // namespace govos
