// GStreamer may bring libunwind into a process, beside the libgcc_s that the C++ library already
// throws with. Code that is loaded later then resumes an exception with the wrong one, and aborts.
#pragma once

namespace govos {

/// Whether a library that is loaded now would be bound to another unwinder than the one that
/// throws.
bool unwindersDiffer();

}  // namespace govos
