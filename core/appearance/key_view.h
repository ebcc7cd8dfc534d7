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

/// A view of a key frame, which the trunk sees. Its work runs beside the stream, from when it is
/// made.
class KeyView {
 public:
  /// What the networks make of it.
  struct Result {
    FeatureGrid tokens;
    std::array<FeatureGrid, 2>
        features;       ///< The neck's: for each token, and for each quarter of one.
    FeatureGrid looks;  ///< The classifier's, for each token.
    Tensor same;        ///< For each two tokens, the probability that they show one object.
    Plane userMap;      ///< Of the whole picture. Empty without a user's model.
    std::array<double, 2> seconds{};  ///< In the trunk and the neck, and in the user's model.
  };

  /// The runs of a user's model in one shot. Those of a recurrent one take turns.
  struct UserRuns {
    std::shared_ptr<UserModel::Memory> memory = std::make_shared<UserModel::Memory>();
    std::shared_ptr<Task> last;
  };

  /// `flow` is from ViewReader::readFlow().
  KeyView(const Networks& networks, const View& view, Tensor flow, TaskQueue& queue);
  /// Work that has begun goes on, and is thrown away.
  ~KeyView();
  KeyView(const KeyView&) = delete;
  KeyView& operator=(const KeyView&) = delete;

  /// Has the user's model see the whole picture too.
  void startUserModel(const Networks& networks, Tensor picture, UserRuns& runs, TaskQueue& queue);

  [[nodiscard]] bool done() const;
  /// Waits for the work, or does it, and throws what it threw.
  void finish();

  [[nodiscard]] Rect nodes() const { return nodes_; }
  [[nodiscard]] float nodesPerToken() const { return nodesPerToken_; }
  /// After finish().
  [[nodiscard]] const Result& result() const { return *result_; }
  /// Likewise: the probability that two tokens show one object.
  [[nodiscard]] float sameObject(int a, int b) const {
    return result_->same.values[a * result_->tokens.size.area() + b];
  }

 private:
  Rect nodes_;
  float nodesPerToken_;
  std::shared_ptr<Result> result_ = std::make_shared<Result>();
  std::vector<std::shared_ptr<Task>> tasks_;
};

}  // namespace govos
