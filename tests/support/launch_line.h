// Pipelines from launch lines, for tests and benchmarks. The lines hold none of a user's text.
#pragma once

#include "pipeline/pipeline.h"

namespace govos {

/// The reference is floating.
inline GstElement* parseBin(const std::string& line) {
  GError* raw = nullptr;
  GstElement* bin = gst_parse_bin_from_description(line.c_str(), FALSE, &raw);
  const Owned<GError, g_error_free> error(raw);
  if (error) throw Error(error->message);
  return bin;
}

/// File names and the like are set as properties of its named elements.
class LaunchLine : public Pipeline {
 public:
  explicit LaunchLine(const std::string& line) { gst_bin_add(GST_BIN(get()), parseBin(line)); }

  /// It belongs to the pipeline.
  GstElement* operator[](const char* name) const {
    GstElement* element = gst_bin_get_by_name(GST_BIN(get()), name);
    gst_object_unref(element);
    return element;
  }
};

}  // namespace govos
