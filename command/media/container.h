#pragma once

#include "media/pictures.h"

namespace govos {

/// Throws Error if an MP4, QuickTime, Matroska or AVI file is shorter than its own headers say.
/// Demuxers take that for the end of the stream.
void checkNotTruncated(const fs::path& file);

}  // namespace govos
