#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace govos::test {

/// Runs a test on each of Highway's instruction sets. backend_test.cpp instantiates it.
class EveryTarget : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

}  // namespace govos::test
