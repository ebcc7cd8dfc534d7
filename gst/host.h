#pragma once

#include <functional>

#include "refs.h"

namespace govos {

/// What a program into which the elements are linked can do for a govos element. Each may be null.
struct Host {
  /// Returns the stream's frame of that number once more, so that a long shot's frames need no room
  /// on disk. Their flow is then lost. The numbers rise. It throws Error.
  std::function<BufferRef(std::int64_t)> readAgain;
  /// Whether the rest of a whole shot is to be sent without further work on it.
  std::function<bool()> givesUp;
};

inline constexpr const char* kHostKey = "govos-host";

/// Before the element starts.
inline void setHost(GstElement* govos, Host host) {
  g_object_set_data_full(G_OBJECT(govos), kHostKey, new Host(std::move(host)),
                         [](gpointer data) { delete static_cast<Host*>(data); });
}

inline Host hostOf(GstElement* govos) {
  const auto* host = static_cast<const Host*>(g_object_get_data(G_OBJECT(govos), kHostKey));
  return host != nullptr ? *host : Host();
}

}  // namespace govos
