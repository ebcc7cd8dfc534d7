#include "pipeline/stages.h"

#include "govos/extras.h"
#include "networks/networks.h"

namespace govos {

bool usesSam(GstElement* govos) {
  Preset preset{};
  Appearance appearance{};
  g_object_get(govos, "preset", &preset, "appearance", &appearance, nullptr);
  return asksForSam(preset, appearance);
}

bool hasLines(GstElement* govos) {
  gchar* lines = nullptr;
  g_object_get(govos, "lines", &lines, nullptr);
  return Text(lines) != nullptr;
}

void requireIdentities(GstElement* govos, const std::string& user) {
  gboolean identities = FALSE;
  g_object_get(govos, "identities", &identities, nullptr);
  if (identities == FALSE) throw Error(user + " needs identities=true.");
}

void ElementOptions::applyTo(GstElement* element) const {
  const std::string kind = GST_OBJECT_NAME(gst_element_get_factory(element));
  const auto set = [&](const char* owner, const std::string& name, const std::string& value) {
    if (kind == owner && !value.empty()) setProperty(element, name, value);
  };
  set("govosflow", "forward-location", forwardFlow);
  set("govosflow", "backward-location", backwardFlow);
  for (const auto& [name, value] : properties) {
    set("govos", name, value);
    if (name == "preset") set("govosflow", name, value);
  }
  for (const std::string& assignment : assignments) {
    const std::size_t equals = assignment.find('=');
    const std::string key = assignment.substr(0, equals);
    const std::size_t dot = key.find('.');
    const std::string owner = dot == std::string::npos ? "govos" : key.substr(0, dot);
    if (equals == std::string::npos ||
        (owner != "govos" && owner != "govosflow" && owner != "govosoverlay")) {
      throw Error(
          "\"" + assignment +
          "\" is not PROPERTY=VALUE, govosflow.PROPERTY=VALUE or govosoverlay.PROPERTY=VALUE.");
    }
    if (owner == kind) setProperty(element, key.substr(dot + 1), assignment.substr(equals + 1));
  }
}

GstElement* appendStages(Pipeline& pipeline, GstElement* video,
                         const std::vector<GstElement*>& priors, const ElementOptions& options) {
  GstElement* last = pipeline.append(video, "govosflow");
  options.applyTo(last);
  int firstFile = 0;
  g_object_get(last, "start-index", &firstFile, nullptr);
  setProperty(last, "start-index", std::to_string(std::int64_t{firstFile} + options.skippedFrames));
  for (GstElement* masks : priors) {
    GstElement* join = pipeline.add("govosprior");
    link(last, join, "sink");
    link(masks, join, "prior");
    last = join;
  }
  last = pipeline.append(last, "govos");
  options.applyTo(last);
  if (options.finite && (options.wantsWholeShots || usesSam(last))) {
    setProperty(last, "lookahead", "-1");
    options.applyTo(last);
  }
  return last;
}

}  // namespace govos
