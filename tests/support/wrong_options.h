// Checking that govos refuses wrong options.
#pragma once

#include <gmock/gmock.h>

#include <map>

#include "rig.h"

namespace govos::test {

/// With each key as its options, govos fails on its first frame, and its error has the value in it.
inline void expectErrors(const std::map<std::string, std::string>& causes) {
  for (const auto& [options, cause] : causes) {
    Rig rig("govosflow ! govos " + options);
    EXPECT_EQ(rig.push(tinyScene().picture(0)), GST_FLOW_ERROR) << options;
    EXPECT_THAT(rig.complaints(), testing::HasSubstr(cause));
  }
}

}  // namespace govos::test
