#include "basics.h"

#include <array>
#include <fstream>

namespace govos::test {

double coverage(const cv::Mat& mask) {
  return cv::countNonZero(mask) / static_cast<double>(mask.total());
}

void writeFlo(const std::filesystem::path& file, const cv::Mat& flow) {
  const std::array size{flow.cols, flow.rows};
  std::ofstream(file, std::ios::binary)
      .write("PIEH", 4)
      .write(reinterpret_cast<const char*>(size.data()), sizeof size)
      .write(flow.ptr<char>(), flow.dataend - flow.data);
}

}  // namespace govos::test
