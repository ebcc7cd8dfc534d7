// The plain types that the core library's interfaces share. None of them owns memory.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <stdexcept>

#define GOVOS_API __attribute__((visibility("default")))

namespace govos {

/// The longest side of a picture or a flow field, in pixels.
inline constexpr int kMaxSide = 8192;

/// Thrown for bad input and for exhausted resources. The text names the cause.
class GOVOS_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// How much work a frame is worth.
enum class Preset { Fast, Balanced, Quality, Best };

struct Size {
  int width = 0;
  int height = 0;

  [[nodiscard]] int area() const { return width * height; }
  bool operator==(const Size&) const = default;
};

struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  [[nodiscard]] Size size() const { return {width, height}; }
  [[nodiscard]] bool empty() const { return width <= 0 || height <= 0; }
  bool operator==(const Rect&) const = default;
};

enum class SampleType { U8, U16, F32 };

/// Where the samples of one colour component lie. It describes planar and packed layouts alike.
struct Component {
  const std::uint8_t* data = nullptr;  ///< The sample of pixel (0, 0).
  std::ptrdiff_t rowStride = 0;        ///< Bytes.
  int sampleStride = 1;                ///< Bytes.
  SampleType type = SampleType::U8;
  int shiftX = 0;  ///< log2 of the subsampling.
  int shiftY = 0;
};

enum class ColourModel { Grey, Yuv, Rgb };

/// A view of a picture.
struct Picture {
  ColourModel model = ColourModel::Grey;
  std::array<Component, 3> components{};  ///< Y; Y, U, V; or R, G, B.
  Rect region;                            ///< The pixels to look at.
  float pixelAspect = 1;                  ///< A pixel's width over its height.
  /// (sample - offset) / range is 0..1 for Y, R, G and B, and -0.5..0.5 for U and V.
  std::array<float, 3> offset{0, 0, 0};
  std::array<float, 3> range{255, 255, 255};
  float kr = 0.299F;  ///< The YUV matrix's weight of red; the default is BT.601.
  float kb = 0.114F;
};

/// Optical flow over a picture's region: rows of (x, y) pairs, in the field's own pixels.
/// NaN, or a size above 1e9, marks a vector as unknown.
struct FlowField {
  const float* vectors = nullptr;
  Size size;
};

/// Writable 8-bit pixels.
struct MaskView {
  std::uint8_t* data = nullptr;
  std::ptrdiff_t stride = 0;
  Size size;
};

}  // namespace govos
