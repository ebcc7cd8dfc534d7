// What happens to a camera's picture when nothing happens in its scene.
#pragma once

#include <opencv2/core.hpp>
#include <string>
#include <vector>

namespace govos {

std::vector<std::string> spoilerNames();

/// Changes an RGB picture in place, in the same way in every run. Other names do nothing.
void spoil(const std::string& name, int frame, cv::Mat& picture, double strength = 1);

/// Moves a mask of the spoilt picture back to where the scene is.
cv::Mat unspoil(const std::string& name, int frame, const cv::Mat& mask);

}  // namespace govos
