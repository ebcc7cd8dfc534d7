// Scores for masks of 0 and 255.
#pragma once

#include <opencv2/core.hpp>

namespace govos {

/// J: intersection over union, and 1 if both are empty.
double regionSimilarity(const cv::Mat& a, const cv::Mat& b);

/// F: the F-measure of the outlines, within 0.8% of the diagonal (Perazzi et al., CVPR 2016).
double boundarySimilarity(const cv::Mat& found, const cv::Mat& truth);

/// The CorLoc criterion: the boxes have an IoU of 0.5 or more.
bool localised(const cv::Rect& found, const cv::Rect& truth);

/// J between a mask and the previous one, moved along the backward flow (of any size).
double steadiness(const cv::Mat& mask, const cv::Mat& previous, const cv::Mat& backward);

}  // namespace govos
