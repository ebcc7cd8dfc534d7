#pragma once

#include "appearance/view.h"
#include "base/task_queue.h"
#include "networks/networks.h"

namespace govos {

/// A grid of feature vectors, one after another.
struct FeatureGrid {
  Size size;
  int channels = 0;
  std::vector<float> values;

  void assign(const Tensor& planes);
  [[nodiscard]] const float* at(int cell) const {
    return &values[static_cast<std::size_t>(cell) * channels];
  }
};

/// A frame that the trunk sees. Its work runs beside the stream, from when it is made.
class KeyFrame {
 public:
  /// What the networks make of it.
  struct Result {
    FeatureGrid tokens;
    std::array<FeatureGrid, 2>
        features;                     ///< The neck's: for each token, and for each quarter of one.
    FeatureGrid looks;                ///< The classifier's, for each token.
    Plane userMap;                    ///< Of the whole picture. Empty without a user's model.
    std::array<double, 2> seconds{};  ///< In the trunk and the neck, and in the user's model.
  };

  /// The runs of a user's model in one shot. Those of a recurrent one take turns.
  struct UserRuns {
    std::shared_ptr<UserModel::Memory> memory = std::make_shared<UserModel::Memory>();
    std::shared_ptr<Task> last;
  };

  KeyFrame(const Networks& networks, const View& view, TaskQueue& queue);
  /// Work that has begun goes on, and is thrown away.
  ~KeyFrame();
  KeyFrame(const KeyFrame&) = delete;
  KeyFrame& operator=(const KeyFrame&) = delete;

  /// Has the user's model see the whole picture too.
  void startUserModel(const Networks& networks, Tensor picture, UserRuns& runs, TaskQueue& queue);

  [[nodiscard]] bool done() const;
  /// Waits for the work, or does it, and throws what it threw.
  void finish();

  [[nodiscard]] Rect nodes() const { return nodes_; }
  [[nodiscard]] float nodesPerToken() const { return nodesPerToken_; }
  /// After finish().
  [[nodiscard]] const Result& result() const { return *result_; }

 private:
  Rect nodes_;
  float nodesPerToken_;
  std::shared_ptr<Result> result_ = std::make_shared<Result>();
  std::vector<std::shared_ptr<Task>> tasks_;
};

}  // namespace govos
