#include <array>

#include "elements.h"
#include "properties.h"
#include "video.h"

namespace govos {

GType presetType() {
  static constexpr std::array kValues{
      choice(Preset::Fast, "fast", "Least work"),
      choice(Preset::Balanced, "balanced", "Real time on two cores"),
      choice(Preset::Quality, "quality", "Finer masks, with true alpha"),
      choice(Preset::Best, "best", "Outlines by SAM 2.1, for work that can wait"), GEnumValue{}};
  static const GType kType = g_enum_register_static("GstGovosPreset", kValues.data());
  return kType;
}

void addVideoPads(GstElementClass* type) {
  gst_element_class_add_pad_template(type, videoTemplate("sink", GST_PAD_SINK));
  gst_element_class_add_pad_template(type, videoTemplate("src", GST_PAD_SRC));
}

GstPad* addPad(GstElement* element, const char* name, GstPadQueryFunction query,
               GstPadEventFunction event, GstPadChainFunction chain) {
  GstPad* pad = gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
  if (query != nullptr) gst_pad_set_query_function(pad, query);
  if (event != nullptr) gst_pad_set_event_function(pad, event);
  if (chain != nullptr) gst_pad_set_chain_function(pad, chain);
  gst_element_add_pad(element, pad);
  return pad;
}

namespace {

gboolean registerAll(GstPlugin* plugin) {
  registerMetas();
  return gst_element_register(plugin, "govosflow", GST_RANK_NONE, gst_govos_flow_get_type()) &&
         gst_element_register(plugin, "govosprior", GST_RANK_NONE, gst_govos_prior_get_type()) &&
         gst_element_register(plugin, "govos", GST_RANK_NONE, gst_govos_get_type()) &&
         gst_element_register(plugin, "govosoverlay", GST_RANK_NONE, gst_govos_overlay_get_type());
}

}  // namespace
}  // namespace govos

#define PACKAGE "govos"
#pragma GCC visibility push(default)
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, govos,
                  "Cuts the main moving object out of a video", govos::registerAll, GOVOS_VERSION,
                  "MIT/X11", PACKAGE, "Unknown package origin")
#pragma GCC visibility pop
