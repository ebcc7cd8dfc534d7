#pragma once

#include "image/plane.h"
#include "inference/network.h"

namespace govos {

/// SAM 2.1, as the graphs that models/sam2.py writes. All methods are thread-safe.
class Sam {
 public:
  /// What the encoder makes of a picture, from coarse to fine.
  using Features = std::array<Tensor, 3>;

  /// A place in shares of the picture's width and height, and what it says.
  struct Click {
    enum Kind { Off, On, FirstCorner, LastCorner, Nowhere };
    float x = 0;
    float y = 0;
    Kind kind = Nowhere;
  };

  struct Answer {
    Plane logits;
    float quality = 0;  ///< SAM's own guess at its overlap with the truth.
    bool present = false;
    std::vector<float> pointer;  ///< A summary of the object.
  };
  /// The first is for a prompt with one meaning, and the others for one with several.
  using Answers = std::array<Answer, 4>;

  struct Memory {
    Tensor features;
    std::vector<float> pointer;
  };

  /// `options` has our own runtime, and the provider that the trunk runs on. Throws NotInstalled if
  /// a file is missing.
  Sam(const std::filesystem::path& folder, const SessionOptions& options);

  /// Of the picture that it sees, in pixels. Its graphs have been written for one size.
  [[nodiscard]] Size size() const;
  /// `rgb` has that size, and levels of 0..255.
  [[nodiscard]] Features encode(const Tensor& rgb) const;
  [[nodiscard]] Answers prompt(const Features& features, std::span<const Click> clicks) const;
  /// `logits` have any size. Those of a mask that is `given` count by their sign alone.
  [[nodiscard]] Memory memorise(const Features& features, const Answer& answer, bool given) const;
  /// Several guesses at the object of these memories, with the one that it trusts most first. The
  /// newest of the `recent` memories comes first too.
  [[nodiscard]] std::vector<Answer> recall(const Features& features, const Memory& anchor,
                                           std::span<const Memory> recent) const;

 private:
  [[nodiscard]] Answers decode(const Tensor& tokens, const Features& features,
                               std::span<const Click> clicks) const;

  std::unique_ptr<Network> encoder_;
  std::unique_ptr<Network> attention_;
  std::unique_ptr<Network> memoriser_;
  std::unique_ptr<Network> decoder_;
};

}  // namespace govos
