#include "flow/flo.h"

#include <bit>
#include <cerrno>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <system_error>

namespace govos {
namespace {

static_assert(std::endian::native == std::endian::little, ".flo files are read as they lie");

constexpr float kUnknownAbove = 1e9F;
constexpr int kUsefulSide = 240;

struct Header {
  std::array<char, 4> magic;
  std::int32_t width;
  std::int32_t height;
};

[[noreturn]] void refuse(const std::string& name, const std::string& fault) {
  throw Error("The flow file \"" + name + "\" " + fault + ".");
}

}  // namespace

FlowField FloReader::read(const std::string& path) {
  // Opening a pipe would wait for its writer.
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) {
    refuse(path, error ? "cannot be read: " + error.message() : "is not a regular file");
  }
  std::ifstream stream(path, std::ios::binary);
  if (!stream) refuse(path, "cannot be read: " + std::generic_category().message(errno));
  return read(stream, path);
}

FlowField FloReader::read(std::istream& stream, const std::string& name) {
  const std::streamoff length = stream.seekg(0, std::ios::end).tellg();
  Header header{};
  if (!stream.seekg(0).read(reinterpret_cast<char*>(&header), sizeof header)) {
    refuse(name, "is truncated: it has no header");
  }
  if (header.magic != std::array{'P', 'I', 'E', 'H'}) refuse(name, "is not a Middlebury .flo file");
  const Size size{header.width, header.height};
  const std::string shape = std::to_string(size.width) + "x" + std::to_string(size.height);
  if (std::min(size.width, size.height) < 1 || std::max(size.width, size.height) > kMaxSide) {
    refuse(name, "says it is " + shape + ", and the limits are 1x1 and 8192x8192");
  }
  const auto bytes = static_cast<std::streamsize>(2 * sizeof(float) * size.area());
  const auto expected = bytes + static_cast<std::streamsize>(sizeof header);
  if (length != expected) {
    refuse(name, std::string(length < expected ? "is truncated" : "is oversized") + ": it has " +
                     std::to_string(length) + " bytes, and " + shape + " takes " +
                     std::to_string(expected));
  }

  vectors_.resize(2 * static_cast<std::size_t>(size.area()));
  if (!stream.read(reinterpret_cast<char*>(vectors_.data()), bytes)) refuse(name, "is truncated");
  for (float& value : vectors_) value = std::abs(value) <= kUnknownAbove ? value : NAN;
  return shrink(size);
}

FlowField FloReader::shrink(Size size) {
  const int side = std::min(size.width, size.height);
  if (side <= kUsefulSide) return {vectors_.data(), size};
  const Size small{size.width * kUsefulSide / side, size.height * kUsefulSide / side};
  for (int part = 0; part < 2; ++part) {
    parts_[part].resize(small);
    resampler_.run(componentOf({vectors_.data(), size}, part), {0, 0, size.width, size.height},
                   parts_[part], pool_);
  }
  const float scaleX = static_cast<float>(small.width) / static_cast<float>(size.width);
  const float scaleY = static_cast<float>(small.height) / static_cast<float>(size.height);
  for (int i = 0; i < small.area(); ++i) {
    vectors_[2 * i] = parts_[0][i] * scaleX;
    vectors_[2 * i + 1] = parts_[1][i] * scaleY;
  }
  return {vectors_.data(), small};
}

}  // namespace govos
