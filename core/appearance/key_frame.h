#pragma once

#include "appearance/keepsake.h"
#include "appearance/networks.h"
#include "image/picture_reader.h"

namespace govos {

/// The networks' work on one view of one picture. The trunk, which is nearly all of that work,
/// runs as the pool's errand while the stream goes on.
class KeyFrame {
 public:
  /// The head's maps of log-odds.
  enum Map { Object, Thing, MapCount };

  KeyFrame(Networks networks, ThreadPool& pool);
  ~KeyFrame() { abandon(); }
  KeyFrame(const KeyFrame&) = delete;
  KeyFrame& operator=(const KeyFrame&) = delete;

  /// Starts the trunk on `view`, which is in nodes of `grid`. It sees about `pixels` pixels. Unless
  /// `salientPixels` is 0, the saliency network sees the view too.
  void start(const Picture& picture, Size grid, Rect view, int pixels, int salientPixels);
  /// Says what has moved in that picture, 0..1 for each node.
  void setHint(const Plane& hint);
  /// Takes back the saliency network's part. Only for a pool without workers.
  void dropSalient() { salientWanted_ = false; }
  /// Waits for the trunk, and runs the head.
  void finish();
  /// Waits for the trunk, if it runs, and ignores what it gives.
  void abandon() noexcept;

  [[nodiscard]] Rect view() const { return view_; }
  /// One of the maps, for each node of the view.
  void read(Map map, Plane& odds);

  /// The saliency network sees this view.
  [[nodiscard]] bool salient() const { return salientWanted_; }
  /// Likewise the saliency network's probability.
  void readSalient(Plane& chance);

  /// Has `keepsake` learn the nodes that `object` covers.
  void teach(Keepsake& keepsake, const Plane& object);
  /// What it makes of each node of the view.
  void ask(Keepsake& keepsake, Plane& alike);

  /// Spent in both networks, on any thread.
  [[nodiscard]] double seconds() const { return seconds_; }
  /// What the saliency network took last, or 0. Not between start() and finish() on a worker.
  [[nodiscard]] double salientSeconds() const { return salientSeconds_; }

 private:
  static constexpr int kTaps = 4;
  static constexpr int kKeptTap = 2;

  Networks networks_;
  ThreadPool& pool_;
  Rect view_;
  PictureReader reader_;
  std::array<Resampler, 2> resamplers_;  // For the hint and for the maps.
  Plane small_;
  Tensor odds_;
  double seconds_ = 0;

  // From start() to finish() the errand owns these, but for the hint.
  Tensor picture_;
  std::array<Tensor, kTaps + 1> headInputs_;  // The trunk's features, and the hint.
  Saliency::Run salient_;
  bool salientWanted_ = false;
  double salientSeconds_ = 0;
  double trunkSeconds_ = 0;
};

}  // namespace govos
