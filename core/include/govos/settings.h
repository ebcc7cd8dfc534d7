#pragma once

#include "govos/types.h"

namespace govos {

inline constexpr int kMaxRadius = 10;
inline constexpr int kMaxPriors = 4;
/// The lookahead that holds every frame until its shot ends.
inline constexpr int kWholeShot = -1;

enum class Method { Anchored, Spectral };
enum class CpuBackend { Vector, Reference };

/// What the spectral method regresses on. The values combine with `|`.
enum Feature : unsigned {
  MotionFeature = 1U,
  ColourFeature = 2U,
  PriorFeature = 4U,
  AppearanceFeature = 8U
};
enum class Regression { PerFrame, PerWindow };
enum class Form { Product, Additive };
enum class Start { Gaussian, Uniform, Random, Prior };

struct SpectralSettings {
  unsigned features = MotionFeature | PriorFeature;
  double ridge = 3;  ///< The paper's beta.
  Regression regression = Regression::PerFrame;
  Form form = Form::Product;
  double alpha = 1;  ///< The weight of the regression in the additive form.
  int iterations = 7;
  Start start = Start::Gaussian;
  /// A constant feature, min-max scaling, clipping and a bias to the centre. Without them it is the
  /// paper's Algorithm 1.
  bool extraSteps = true;

  bool operator==(const SpectralSettings&) const = default;
};

struct Settings {
  Method method = Method::Anchored;
  Preset preset = Preset::Balanced;
  int lookahead = 4;  ///< Frames, or kWholeShot.
  int radius = 0;     ///< Steps along a chain; 0 is the method's own (anchored 3, spectral 5).
  double sigma = 4;   ///< The width of the Gaussian over those steps, in frames.
  CpuBackend backend = CpuBackend::Vector;
  int threads = 0;                     ///< 0: every core that the process may run on.
  unsigned memoryLimitMiB = 6 * 1024;  ///< For the frames of a whole shot that are not on disk.
  SpectralSettings spectral;

  bool operator==(const Settings&) const = default;
};

/// How labels become mask pixels. It may change from frame to frame.
struct MaskStyle {
  double threshold = 0.5;  ///< The label that falls between mask values 127 and 128.
  int feather = 0;         ///< The radius of a blur on the mask, in pixels.
  bool invert = false;
};

}  // namespace govos
