#include "inference/onnx_file.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <fstream>

#include "image/measures.h"
#include "inference/network.h"

namespace govos {
namespace {

namespace fs = std::filesystem;

// What the runtime that tools/fetch.sh pins can read.
constexpr std::uint64_t kNewestIr = 13;
constexpr std::uint64_t kNewestOpset = 25;

/// The messages of onnx.proto in which a tensor can lie, and those that are read here.
enum class Message { Model, Function, Graph, Node, Attribute, Sparse, Tensor, External, Opset };

struct Nesting {
  Message outer;
  std::uint64_t field;
  Message inner;
};

constexpr std::array<Nesting, 18> kNestings{{{Message::Model, 7, Message::Graph},
                                             {Message::Model, 8, Message::Opset},
                                             {Message::Model, 25, Message::Function},
                                             {Message::Function, 7, Message::Node},
                                             {Message::Function, 11, Message::Attribute},
                                             {Message::Graph, 1, Message::Node},
                                             {Message::Graph, 5, Message::Tensor},
                                             {Message::Graph, 15, Message::Sparse},
                                             {Message::Node, 5, Message::Attribute},
                                             {Message::Attribute, 5, Message::Tensor},
                                             {Message::Attribute, 6, Message::Graph},
                                             {Message::Attribute, 10, Message::Tensor},
                                             {Message::Attribute, 11, Message::Graph},
                                             {Message::Attribute, 22, Message::Sparse},
                                             {Message::Attribute, 23, Message::Sparse},
                                             {Message::Sparse, 1, Message::Tensor},
                                             {Message::Sparse, 2, Message::Tensor},
                                             {Message::Tensor, 13, Message::External}}};

/// Reads Protocol Buffers' wire format.
class ModelChecker {
 public:
  explicit ModelChecker(const fs::path& file) : file_(file) {}

  void check(std::string_view bytes) {
    pending_ = {{Message::Model, bytes}};
    while (!pending_.empty()) {
      const auto [kind, content] = pending_.back();
      pending_.pop_back();
      checkMessage(kind, content);
    }
  }

 private:
  struct Field {
    std::uint64_t number = 0;
    std::uint64_t value = 0;
    std::string_view text;
  };

  [[noreturn]] void fail(const std::string& cause) const { throw Error(subjectOf(file_) + cause); }
  [[noreturn]] void failAsMalformed() const { fail(" is not an ONNX file, or is cut short."); }

  std::uint64_t takeNumber(std::string_view& bytes) const {
    std::uint64_t number = 0;
    for (int shift = 0; shift < 64 && !bytes.empty(); shift += 7) {
      const auto byte = static_cast<std::uint8_t>(bytes.front());
      bytes.remove_prefix(1);
      number |= static_cast<std::uint64_t>(byte & 127U) << shift;
      if (byte < 128) return number;
    }
    failAsMalformed();
  }

  Field takeField(std::string_view& bytes) const {
    enum WireType { Varint = 0, Fixed64 = 1, Delimited = 2, Fixed32 = 5 };
    const std::uint64_t tag = takeNumber(bytes);
    const std::uint64_t type = tag & 7U;
    // The runtime reads 32 bits of a tag.
    const std::uint64_t number = static_cast<std::uint32_t>(tag) >> 3;
    if (type == Varint) return {number, takeNumber(bytes), {}};
    if (type != Fixed64 && type != Delimited && type != Fixed32) failAsMalformed();
    const std::uint64_t length = type == Delimited ? takeNumber(bytes) : type == Fixed64 ? 8 : 4;
    if (length > bytes.size()) failAsMalformed();
    const std::string_view text = bytes.substr(0, length);
    bytes.remove_prefix(length);
    return {number, 0, type == Delimited ? text : std::string_view()};
  }

  void checkMessage(Message kind, std::string_view bytes) {
    std::array<Field, 3> first{};  // By number.
    double denseBytes = sizeof(float);
    while (!bytes.empty()) {
      Field field = takeField(bytes);
      if (field.number < first.size()) first[field.number] = field;
      for (const Nesting& nesting : kNestings) {
        if (nesting.outer == kind && nesting.field == field.number)
          pending_.emplace_back(nesting.inner, field.text);
      }
      if (kind != Message::Sparse || field.number != 3) continue;
      if (field.text.empty()) denseBytes *= static_cast<double>(field.value);
      while (!field.text.empty()) denseBytes *= static_cast<double>(takeNumber(field.text));
    }
    if (denseBytes > kLargestTensorMiB << 20) {
      fail(" needs too much memory. The limit is " + std::to_string(kLargestTensorMiB) +
           " MiB for one tensor.");
    }
    if (kind == Message::Model && pending_.empty()) failAsMalformed();
    if (kind == Message::Model) checkVersion("IR version", first[1].value, kNewestIr);
    if (kind == Message::Opset && (first[1].text.empty() || first[1].text == "ai.onnx"))
      checkVersion("opset", first[2].value, kNewestOpset);
    if (kind == Message::External && first[1].text == "location") checkLocation(first[2].text);
  }

  void checkVersion(const std::string& name, std::uint64_t version, std::uint64_t newest) const {
    if (version <= newest) return;
    fail(" has " + name + " " + std::to_string(version) + ", which is too new. Export it with " +
         std::to_string(newest) + " or lower.");
  }

  /// Links count where they lead. In a hub's cache the model is one too, into the same folder.
  void checkLocation(std::string_view location) const {
    const fs::path folder = fs::absolute(file_).parent_path();
    std::error_code unknown;
    const fs::path weights = fs::weakly_canonical(folder / location, unknown);
    const auto within = [&](const fs::path& outer) {
      return std::mismatch(outer.begin(), outer.end(), weights.begin(), weights.end()).first ==
             outer.end();
    };
    if (fs::path(location).is_absolute() || location.find('\0') != std::string_view::npos ||
        !(within(fs::canonical(folder)) || within(fs::canonical(file_).parent_path()))) {
      fail(" takes weights from " + excerpt(location) + ", which is outside its folder.");
    }
    if (!fs::is_regular_file(weights, unknown))
      fail(" takes weights from " + excerpt(location) + ", which is missing.");
  }

  const fs::path& file_;
  std::vector<std::pair<Message, std::string_view>> pending_;
};

}  // namespace

std::string readModelFile(const fs::path& file) {
  constexpr std::uintmax_t kLargest = 1 << 30;
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);
  if (error == std::errc::no_such_file_or_directory || error == std::errc::not_a_directory)
    throw NotInstalled(subjectOf(file) + " is missing.");
  if (!error && size > kLargest)
    throw Error(subjectOf(file) + " is larger than 1 GiB, which is the limit.");
  std::string bytes(error ? 0 : size, '\0');
  if (error || !std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    throw Error(subjectOf(file) + " is not a file that can be read.");
  return bytes;
}

bool isIntact(std::string_view bytes) {
  constexpr std::size_t kSeal = 16;
  if (bytes.size() < kSeal) return false;
  std::array<char, kSeal + 1> seal{};
  std::snprintf(seal.data(), seal.size(), "2\016crc32:%08x",
                static_cast<unsigned>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()),
                                              bytes.size() - kSeal)));
  return bytes.ends_with(seal.data());
}

void checkModelFile(const fs::path& file, std::string_view bytes) {
  ModelChecker(file).check(bytes);
}

}  // namespace govos
