#pragma once

#include "media/demuxer.h"
#include "media/muxer.h"
#include "media/span.h"

namespace govos {

/// Gives a result its input's title, date, credits and time code, or warns that it cannot hold
/// them. The time code is that of the span's start.
void copyMetadata(const Demuxer& demuxer, const TimeSpan& span, Muxer& muxer);

}  // namespace govos
