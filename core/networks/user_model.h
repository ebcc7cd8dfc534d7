#pragma once

#include "networks/model_output.h"

namespace govos {

/// A segmentation network that a user has brought.
class UserModel {
 public:
  /// What a recurrent model remembers from one run to the next. Empty is the start.
  using Memory = std::vector<Tensor>;

  /// Reads the layout from the network, and tries it once. Throws an Error that says what was
  /// expected.
  UserModel(std::unique_ptr<Network> network, const ExtraSettings& extras);

  /// The size that pictures must have. A side is 0 if the network takes any.
  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] bool recurrent() const { return !loops_.empty(); }

  /// From planes of red, green and blue, 0..255, to the probability of the object, at any size.
  /// Any number of threads may do this at once, each with its own memory.
  void run(const Tensor& picture, Memory& memory, Plane& object) const;

 private:
  /// An output that is an input of the next run.
  struct Loop {
    std::size_t input;
    std::size_t output;
  };

  void findInputs();
  void readLevels(const ExtraSettings& extras);
  /// Chooses the layout, if the file leaves it open, and the output.
  void tryOut(const std::string& outputName);
  [[nodiscard]] Tensor inputOf(const Tensor& picture) const;
  /// `results` has an entry for each output.
  void infer(const Tensor& picture, Memory& memory, std::vector<Tensor*> results) const;

  std::unique_ptr<Network> network_;
  std::string subject_;
  OutputReader reader_;
  std::size_t picture_ = 0;  // The input that takes it.
  std::size_t mask_ = 0;     // The output that gives it.
  std::vector<Loop> loops_;
  std::array<float, 3> mean_{0.485F, 0.456F, 0.406F};
  std::array<float, 3> deviation_{0.229F, 0.224F, 0.225F};
  bool interleaved_ = false;
  Size size_;
};

}  // namespace govos
