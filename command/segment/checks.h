#pragma once

#include "segment/results.h"

namespace govos {

/// Throws Error if a result is an input, or if the flags and the results do not go together.
void checkRequest(const SegmentOptions& options, std::span<const Result> results);

/// Throws Error if that name is an input's.
void protectInputs(const SegmentOptions& options, const fs::path& output);

}  // namespace govos
