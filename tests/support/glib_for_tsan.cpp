// GLib's mutexes are futexes in a library without instrumentation, so ThreadSanitizer cannot see
// the order that they give. These wrappers tell it.
#include <dlfcn.h>
#include <glib.h>
#include <sanitizer/tsan_interface.h>

#define NEXT(function) reinterpret_cast<decltype(&(function))>(dlsym(RTLD_NEXT, #function))

#pragma GCC visibility push(default)
extern "C" {

void g_mutex_lock(GMutex* mutex) {
  static const auto kNext = NEXT(g_mutex_lock);
  kNext(mutex);
  __tsan_acquire(mutex);
}

void g_mutex_unlock(GMutex* mutex) {
  static const auto kNext = NEXT(g_mutex_unlock);
  __tsan_release(mutex);
  kNext(mutex);
}

void g_rec_mutex_lock(GRecMutex* mutex) {
  static const auto kNext = NEXT(g_rec_mutex_lock);
  kNext(mutex);
  __tsan_acquire(mutex);
}

void g_rec_mutex_unlock(GRecMutex* mutex) {
  static const auto kNext = NEXT(g_rec_mutex_unlock);
  __tsan_release(mutex);
  kNext(mutex);
}

void g_cond_wait(GCond* cond, GMutex* mutex) {
  static const auto kNext = NEXT(g_cond_wait);
  __tsan_release(mutex);
  kNext(cond, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond* cond, GMutex* mutex, gint64 end_time) {  // NOLINT: GLib's name.
  static const auto kNext = NEXT(g_cond_wait_until);
  __tsan_release(mutex);
  const gboolean signalled = kNext(cond, mutex, end_time);
  __tsan_acquire(mutex);
  return signalled;
}

// GLib unlocks its recursive mutexes by a tail call, so the sanitizer sees unlocks without locks.
const char* __tsan_default_options() {  // NOLINT: the sanitizer's name.
  return "report_mutex_bugs=0";
}

// Suppresses only what the libraries do inside themselves. Our own accesses are all checked.
const char* __tsan_default_suppressions() {  // NOLINT: the sanitizer's name.
  return "called_from_lib:libglib-2.0.so\ncalled_from_lib:libgobject-2.0.so\n"
         "called_from_lib:libgstreamer-1.0.so\ncalled_from_lib:libgstvideo-1.0.so\n"
         "called_from_lib:liborc-0.4.so\ncalled_from_lib:libtbb.so\n"
         // The runtime's pool hands out work by atomics, which the sanitizer cannot see there.
         "called_from_lib:libgovos-ort.so.1\n";
}
}
#pragma GCC visibility pop
