#include "segment/writers.h"

#include <fstream>
#include <iomanip>
#include <map>
#include <sstream>

#include "flow/frame_pattern.h"
#include "govos/meta.h"

namespace govos {

ResultKind resultKindOf(const fs::path& output) {
  const std::map<std::string, ResultKind> kinds{{".mkv", ResultKind::Matroska},
                                                {".mov", ResultKind::ProRes},
                                                {".mp4", ResultKind::Mp4},
                                                {".jsonl", ResultKind::Lines},
                                                {"", ResultKind::Masks}};
  if (const auto found = kinds.find(endingOf(output)); found != kinds.end()) return found->second;
  if (fs::is_directory(output)) return ResultKind::Masks;
  throw Error("Cannot tell what to write to " + quote(output) +
              ". End it in .mkv, .mov, .mp4, .jsonl, or / for a folder.");
}

GstElement* appendVideoFile(Pipeline& pipeline, GstElement* video, ResultKind kind,
                            const fs::path& file) {
  // The formats are forced because these encoders would otherwise settle for one without alpha.
  GstElement* muxer = nullptr;
  if (kind == ResultKind::Matroska) {
    video =
        pipeline.append(pipeline.appendCaps(video, "video/x-raw, format={ BGRA, A420 }"), "queue");
    muxer = pipeline.append(pipeline.append(video, "avenc_ffv1"), "matroskamux");
  } else if (kind == ResultKind::ProRes) {
    video = pipeline.append(pipeline.appendCaps(video, "video/x-raw, format=A444_10LE"), "queue");
    muxer =
        pipeline.append(pipeline.append(video, "avenc_prores_ks", {{"profile", "4444"}}), "qtmux");
  } else {
    video = pipeline.append(pipeline.append(video, "videoconvert"), "videoscale",
                            {{"add-borders", "false"}});
    video = pipeline.appendCaps(
        video, "video/x-raw, format=I420, width=[16, 8192, 2], height=[16, 8192, 2]");
    video = pipeline.append(pipeline.append(video, "queue"), "x264enc",
                            {{"pass", "qual"},
                             {"quantizer", "18"},
                             {"bitrate", "200000"},
                             {"speed-preset", "veryfast"}});
    muxer = pipeline.append(video, "mp4mux");
  }
  pipeline.append(muxer, "filesink", {{"location", file}});
  return muxer;
}

GstElement* addAudioTrack(Pipeline& pipeline, GstElement* muxer, ResultKind kind) {
  // No limit: the sound waits here for as long as govos and the encoder hold its pictures.
  std::vector chain{pipeline.add(
      "queue", {{"max-size-buffers", "0"}, {"max-size-bytes", "0"}, {"max-size-time", "0"}})};
  for (const char* factory : {"audioconvert", "audioresample"})
    chain.push_back(pipeline.append(chain.back(), factory));
  chain.push_back(kind == ResultKind::Mp4
                      ? pipeline.append(chain.back(), "avenc_aac", {{"bitrate", "192000"}})
                  : kind == ResultKind::Matroska
                      ? pipeline.append(chain.back(), "flacenc")
                      : pipeline.appendCaps(chain.back(), "audio/x-raw, format=S24LE"));
  // A network stream may announce its sound after the file has been started.
  if (!gst_element_link_pads(chain.back(), nullptr, muxer, "audio_%u")) {
    g_printerr("govos: An audio track came too late to be kept.\n");
    chain.push_back(pipeline.append(chain.back(), "fakesink", {{"async", "false"}}));
  }
  std::for_each(chain.rbegin(), chain.rend(), gst_element_sync_state_with_parent);
  return chain.front();
}

GstElement* appendOverlay(Pipeline& pipeline, GstElement* video, const std::string& background,
                          const ElementOptions& options) {
  const char* mode = background.empty() ? "tint" : background == "blur" ? "blur" : "color";
  GstElement* overlay = pipeline.append(video, "govosoverlay", {{"mode", mode}});
  if (g_regex_match_simple("^#[0-9a-fA-F]{6}$", background.c_str(), {}, {})) {
    setProperty(overlay, "color", "0x" + background.substr(1));
  } else if (!background.empty() && background != "blur") {
    g_object_set(overlay, "background", toSample(readPicture(background)).get(), nullptr);
  }
  options.applyTo(overlay);
  return overlay;
}

void appendMaskFiles(Pipeline& pipeline, GstElement* masks, const fs::path& folder,
                     const std::vector<fs::path>& pictures, bool soft) {
  GstElement* encoder = pipeline.append(masks, "pngenc", {{"compression-level", "3"}});
  if (!soft) {
    addProbe(encoder, "sink", GST_PAD_PROBE_TYPE_BUFFER, [](GstPadProbeInfo* info) {
      GstBuffer* buffer = gst_buffer_make_writable(GST_PAD_PROBE_INFO_BUFFER(info));
      info->data = buffer;
      GstMapInfo map;
      if (gst_buffer_map(buffer, &map, GST_MAP_READWRITE)) {
        std::transform(map.data, map.data + map.size, map.data,
                       [](guint8 value) { return value > 127 ? 255 : 0; });
        gst_buffer_unmap(buffer, &map);
      }
      return GST_PAD_PROBE_OK;
    });
  }
  pipeline.appendConsumer(encoder, [folder, pictures, index = 0](GstSample* sample) mutable {
    const std::string stem =
        pictures.empty() ? FramePattern("%05d").name(index, 0) : pictures.at(index).stem().string();
    ++index;
    GstBuffer* buffer = gst_sample_get_buffer(sample);
    std::vector<char> bytes(gst_buffer_get_size(buffer));
    gst_buffer_extract(buffer, 0, bytes.data(), bytes.size());
    std::ofstream file(folder / (stem + ".png"), std::ios::binary);
    if (!file.write(bytes.data(), static_cast<std::streamsize>(bytes.size())).flush()) {
      throw Error("Cannot write " + stem + ".png: " + g_strerror(errno) + ".");
    }
  });
}

std::string jsonLine(long frame, const GstStructure* message) {
  GstClockTime time = 0;
  int area = 0;
  double confidence = 0;
  gst_structure_get(message, "running-time", G_TYPE_UINT64, &time, "area", G_TYPE_INT, &area,
                    "confidence", G_TYPE_DOUBLE, &confidence, nullptr);
  GstVideoRectangle box{};
  govos_structure_get_area(message, &box);

  std::ostringstream line;
  line << std::fixed << std::setprecision(6) << R"({"frame": )" << frame << R"(, "time": )";
  if (GST_CLOCK_TIME_IS_VALID(time)) {
    line << static_cast<double>(time) / GST_SECOND;
  } else {
    line << "null";
  }
  line << R"(, "box": )";
  if (area > 0) {
    line << '[' << box.x << ", " << box.y << ", " << box.w << ", " << box.h << ']';
  } else {
    line << "null";
  }
  line << R"(, "area": )" << area << R"(, "confidence": )" << std::setprecision(3) << confidence
       << "}\n";
  return line.str();
}

}  // namespace govos
