// Folders of numbered pictures.
#pragma once

#include <filesystem>
#include <opencv2/core.hpp>
#include <optional>

#include "messages.h"
#include "pipeline/pipeline.h"

namespace govos {

/// In lower case, with its dot.
std::string endingOf(const fs::path& path);

/// The folder's pictures in the order of sortPictures(), without hidden files. Throws Error if it
/// has none.
std::vector<fs::path> listPictures(const fs::path& folder);

/// The last number in a file's name.
std::optional<int> numberIn(const fs::path& file);

/// RGB or RGBA, turned as its Exif tag says.
cv::Mat readPicture(const fs::path& file);
cv::Mat withoutAlpha(const cv::Mat& picture);

/// An RGB, RGBA or grey picture as a frame, with its caps. RGBA may have 16 bits.
SampleRef toSample(const cv::Mat& picture, int framesPerSecond = 0);

/// An appsrc that gives picture(0) to picture(count - 1). With no frame rate they have no times, so
/// govosprior takes them in order, and an empty picture is a frame without a mask.
GstElement* addPictureSource(Pipeline& pipeline, int count, double framesPerSecond,
                             std::function<cv::Mat(int)> picture);

/// For each frame, its file among `masks`, or an empty path. They go by name if the frames are
/// pictures with the same names, and otherwise by number, counted from 0 or 1 as the first one is.
std::vector<fs::path> alignMasks(const std::vector<fs::path>& masks,
                                 const std::vector<fs::path>& frames);

}  // namespace govos
