#pragma once

#include <string>

#include "govos/extras.h"
#include "image/plane.h"
#include "inference/network.h"

namespace govos {

/// A network that outlines the main object of a picture by itself: U²-Net-P, or a user's.
class Saliency {
 public:
  /// One run's memory. Each caller has its own.
  struct Run {
    Tensor picture;  ///< RGB, 0..255.
    Plane chance;    ///< 0..1, of any size.
    Array input;
    Array output;
  };

  /// Reads the layout from the network, and for a user's tries it once. Throws an Error that says
  /// what was expected. `subject` names the file.
  Saliency(std::unique_ptr<Network> network, std::string subject, const ExtraSettings& extras);

  /// The size that pictures must have. A side is 0 if the network takes any.
  [[nodiscard]] Size size() const { return size_; }

  /// From the picture to the chance. Any number of threads may do this at once.
  void run(Run& run) const;

 private:
  void readOutput(const Array& output, Plane& chance) const;

  std::unique_ptr<Network> network_;
  std::string subject_;
  std::array<float, 3> mean_{0.485F, 0.456F, 0.406F};
  std::array<float, 3> deviation_{0.229F, 0.224F, 0.225F};
  bool logOdds_ = false;
  bool interleaved_ = false;
  Size size_;
};

}  // namespace govos
