// Owning pointers to GLib and GStreamer objects.
#pragma once

#include <gst/gst.h>

#include <memory>
#include <vector>

namespace govos {

template <auto kRelease>
struct Releaser {
  template <typename T>
  void operator()(T* object) const {
    kRelease(object);
  }
};

template <typename T, auto kRelease>
using Owned = std::unique_ptr<T, Releaser<kRelease>>;

template <typename T>
using ObjectRef = Owned<T, gst_object_unref>;

struct MiniObjectReleaser {
  void operator()(void* object) const {
    gst_mini_object_unref(static_cast<GstMiniObject*>(object));
  }
};

using BufferRef = std::unique_ptr<GstBuffer, MiniObjectReleaser>;
using CapsRef = std::unique_ptr<GstCaps, MiniObjectReleaser>;
using EventRef = std::unique_ptr<GstEvent, MiniObjectReleaser>;
using MessageRef = std::unique_ptr<GstMessage, MiniObjectReleaser>;
using QueryRef = std::unique_ptr<GstQuery, MiniObjectReleaser>;
using SampleRef = std::unique_ptr<GstSample, MiniObjectReleaser>;
using StructureRef = Owned<GstStructure, gst_structure_free>;
using Text = Owned<gchar, g_free>;

/// The structures in an array field, which may be absent.
inline std::vector<const GstStructure*> structuresIn(const GstStructure* fields, const char* name) {
  const GValue* array = gst_structure_get_value(fields, name);
  std::vector<const GstStructure*> entries(array != nullptr ? gst_value_array_get_size(array) : 0);
  for (guint k = 0; k < entries.size(); ++k)
    entries[k] = gst_value_get_structure(gst_value_array_get_value(array, k));
  return entries;
}

/// `array` is a GstValueArray.
inline void appendSample(GValue* array, GstSample* sample) {
  GValue entry = G_VALUE_INIT;
  g_value_set_boxed(g_value_init(&entry, GST_TYPE_SAMPLE), sample);
  gst_value_array_append_and_take_value(array, &entry);
}

}  // namespace govos
