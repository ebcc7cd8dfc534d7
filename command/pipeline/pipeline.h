// Pipelines are built element by element here, so that no user's text ever enters a launch string.
#pragma once

#include <gst/app/app.h>

#include <functional>
#include <initializer_list>
#include <string>
#include <vector>

#include "govos/types.h"
#include "refs.h"

namespace govos {

/// Starts GStreamer, with the govos elements that are linked into this program, and silences
/// FFmpeg.
void initGStreamer();

/// Sets a property from text, as gst-launch-1.0 would. Throws Error if either is unknown.
void setProperty(GstElement* element, const std::string& name, const std::string& value);

/// Adds a pad probe. `probe` lives as long as the pad's probe does.
using Probe = std::function<GstPadProbeReturn(GstPadProbeInfo*)>;
void addProbe(GstPad* pad, GstPadProbeType type, Probe probe);
void addProbe(GstElement* element, const char* pad, GstPadProbeType type, Probe probe);

/// GST_CLOCK_TIME_NONE if the sample has no time.
GstClockTime runningTimeOf(GstSample* sample);

/// Passes the text of a warning message to warn(), and ignores other messages.
void keepWarning(GstMessage* message);

class Pipeline {
 public:
  Pipeline();
  ~Pipeline() { stop(); }
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  [[nodiscard]] GstElement* get() const { return pipeline_.get(); }

  using Properties = std::initializer_list<std::pair<const char*, std::string>>;
  /// Throws an Error that names the element if it is not installed.
  GstElement* add(const char* factory, Properties properties = {});
  /// Adds an element, links `from` to it, and returns it.
  GstElement* append(GstElement* from, const char* factory, Properties properties = {});
  GstElement* appendCaps(GstElement* from, const char* caps);
  /// A short queue, after which another thread takes over.
  GstElement* appendQueue(GstElement* from);
  /// An appsrc that calls `produce` for each buffer, on its streaming thread. That may throw.
  GstElement* addProducer(std::function<void(GstAppSrc*)> produce);
  /// Ends a branch in a function, which runs on the streaming thread and may throw.
  void appendConsumer(GstElement* from, std::function<void(GstSample*)> consume);

  struct Watcher {
    std::function<void(GstMessage*)> message;
    std::function<void()> tick;  ///< About ten times a second, or more.
  };
  /// Plays to the end. Throws an Error with the first cause, in one line.
  void run(const Watcher& watcher = {});
  /// For a pipeline that plays without run(): throws its error, if it has had one.
  void throwIfFailed() const;
  /// After this, no callback runs.
  void stop() { gst_element_set_state(get(), GST_STATE_NULL); }

 private:
  ObjectRef<GstElement> pipeline_;
};

void link(GstElement* from, GstElement* to, const char* pad = nullptr);

}  // namespace govos
