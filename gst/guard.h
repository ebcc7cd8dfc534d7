#pragma once

#include <gst/gst.h>

#include <exception>
#include <new>

namespace govos {

/// Calls `body`, and turns an exception into an element error: none may pass through C code.
template <typename Result, typename Body>
Result guarded(void* element, Result failure, const Body& body) {
  const auto post = [element](const char* text) {
    gst_element_message_full(GST_ELEMENT(element), GST_MESSAGE_ERROR, GST_STREAM_ERROR,
                             GST_STREAM_ERROR_FAILED, g_strdup(text), nullptr, __FILE__,
                             GST_FUNCTION, __LINE__);
  };
  try {
    return body();
  } catch (const std::bad_alloc&) {
    post("Out of memory.");
  } catch (const std::exception& error) {
    post(error.what());
  }
  return failure;
}

}  // namespace govos
