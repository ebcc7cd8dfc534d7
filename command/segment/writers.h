// The ends of `govos segment`'s pipeline, one for each kind of result.
#pragma once

#include "pipeline/stages.h"

namespace govos {

enum class ResultKind { Matroska, ProRes, Mp4, Masks, Lines };

/// Goes by the name's ending. Throws Error for one that it doesn't know.
ResultKind resultKindOf(const fs::path& output);

/// Appends a muxer's video branch and its file. Returns the muxer.
GstElement* appendVideoFile(Pipeline& pipeline, GstElement* video, ResultKind kind,
                            const fs::path& file);

/// Adds a running branch that encodes an audio track for that muxer. Returns its first element.
GstElement* addAudioTrack(Pipeline& pipeline, GstElement* muxer, ResultKind kind);

/// `background` is empty for a highlighted object, or else "blur", #RRGGBB or a picture file.
GstElement* appendOverlay(Pipeline& pipeline, GstElement* video, const std::string& background,
                          const ElementOptions& options);

/// Writes GRAY8 frames as PNG files, named after `pictures` or else numbered from 0.
void appendMaskFiles(Pipeline& pipeline, GstElement* masks, const fs::path& folder,
                     const std::vector<fs::path>& pictures, bool soft);

/// One of govos's messages as a line of JSON.
std::string jsonLine(long frame, const GstStructure* message);

}  // namespace govos
