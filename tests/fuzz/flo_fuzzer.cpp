// A libFuzzer target: whatever the bytes, the .flo reader and the pattern parser either succeed or
// throw Error.
#include <cmath>
#include <cstdlib>
#include <sstream>

#include "flow/flo.h"
#include "flow/frame_pattern.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  try {
    std::istringstream stream(bytes);
    govos::FloReader reader;
    const govos::FlowField field = reader.read(stream, "fuzzed");
    for (int i = 0; i < 2 * field.size.area(); ++i) {
      if (std::abs(field.vectors[i]) > 2e9F) std::abort();
    }
  } catch (const govos::Error&) {
  }
  try {
    if (govos::FramePattern(bytes).name(7, 8).find('7') == std::string::npos) std::abort();
  } catch (const govos::Error&) {
  }
  return 0;
}
