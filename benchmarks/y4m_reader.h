#pragma once

#include <iostream>
#include <regex>

#include "base/seconds.h"
#include "govos/flow.h"
#include "govos/frame.h"

namespace govos {

/// The frames of the standard input, each with its flow.
class Y4mReader {
 public:
  Y4mReader() {
    std::string header;
    std::smatch field;
    std::getline(std::cin, header);
    if (!std::regex_match(
            header, field,
            std::regex(
                R"(YUV4MPEG2 W(\d{1,4}) H(\d{1,4}) F(\d+):(\d+) .*C420(jpeg|mpeg2|paldv)?( .*)?)")))
      throw Error("The standard input is not 8-bit 4:2:0 YUV4MPEG.");
    const Size size{std::stoi(field[1]), std::stoi(field[2])};
    const Size half{(size.width + 1) / 2, (size.height + 1) / 2};
    interval = std::stof(field[4]) / std::stof(field[3]);
    bytes_.resize(size.area() + 2 * half.area());
    const auto chroma = [&](int offset) {
      return Component{bytes_.data() + size.area() + offset, half.width, 1, SampleType::U8, 1, 1};
    };
    frame.picture = {.model = ColourModel::Yuv,
                     .components = {{{bytes_.data(), size.width}, chroma(0), chroma(half.area())}},
                     .region = {0, 0, size.width, size.height},
                     .offset = {16, 128, 128},
                     .range = {219, 224, 224}};
  }

  bool next() {
    std::string marker;
    if (!std::getline(std::cin, marker) ||
        !std::cin.read(reinterpret_cast<char*>(bytes_.data()), std::ssize(bytes_)))
      return false;
    if (!estimator_.push(frame.picture)) return true;
    const Size size = estimator_.fieldSize();
    for (std::vector<float>& field : fields_)
      field.resize(2 * static_cast<std::size_t>(size.area()));
    estimator_.estimate(fields_[0].data(), fields_[1].data());
    frame.forward = {fields_[0].data(), size};
    frame.backward = {fields_[1].data(), size};
    return true;
  }

  Frame frame;
  Seconds interval = 0;

 private:
  std::vector<std::uint8_t> bytes_;
  FlowEstimator estimator_{Preset::Balanced, 1};
  std::array<std::vector<float>, 2> fields_;
};

}  // namespace govos
