// The plugin's types.
#pragma once

#include <gst/gst.h>

GType gst_govos_get_type();
GType gst_govos_flow_get_type();
GType gst_govos_prior_get_type();
GType gst_govos_overlay_get_type();

namespace govos {

GType presetType();

/// Registers the metas of govos/meta.h.
void registerMetas();

/// Copies any meta that can be copied to a buffer that is known to hold a raw picture.
void copyMeta(GstMeta* meta, GstBuffer* from, GstBuffer* to);

/// Gives an element class a sink and a source pad template for the formats that Picture describes.
void addVideoPads(GstElementClass* type);

/// Gives an element the pad of its class's template `name`. Null functions keep their defaults.
GstPad* addPad(GstElement* element, const char* name, GstPadQueryFunction query,
               GstPadEventFunction event = nullptr, GstPadChainFunction chain = nullptr);

inline constexpr const char* kAuthors = "The govos authors";

}  // namespace govos
