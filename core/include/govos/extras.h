// The structs of settings.h and engine.h keep their layout for good. Whatever else an engine takes
// or gives passes through these two classes, which hide theirs, and so can gain members.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "govos/types.h"

namespace govos {

/// What is known of how things look.
enum class Appearance {
  Auto,   ///< None, Light or Full, by the preset and as far as they are installed; or Sam2.
  None,   ///< Motion and colour alone.
  Light,  ///< A network tells things from stuff, and outlines those that motion has chosen.
  Full,   ///< The same with larger views and more key frames, or with the user's own network.
  Sam2,   ///< Full, after which SAM 2.1 outlines each track again.
};

/// What a user's network gives.
enum class ModelOutput { Probability, LogOdds };

/// What runs the trunk and SAM, which are most of the networks' work.
enum class InferenceProvider {
  Auto,  ///< An accelerator if one starts and agrees with the CPU, and otherwise the CPU.
  Cpu,
  Cuda,
  OpenVino,
};

/// What kind of thing an object is. Without the networks, each is Other.
enum class ObjectClass { Other, Person, Animal, Vehicle };
inline constexpr int kObjectClasses = 4;

/// "other", "person", "animal" or "vehicle".
constexpr const char* nameOf(ObjectClass objectClass) {
  return std::array{"other", "person", "animal", "vehicle"}[static_cast<int>(objectClass)];
}

/// One of the objects in a mask.
struct Instance {
  std::uint64_t id = 0;  ///< From 1, and never used again by this engine.
  int label = 0;         ///< Its value in the label picture, 1..255, for as long as it has that id.
  Rect box;
  int area = 0;
  double confidence = 0;
  double velocityX = 0;  ///< Pixels a frame, in the picture.
  double velocityY = 0;
};

/// One of several things that a user says of the objects to follow.
struct Prompt {
  enum Role {
    Object,  ///< It is a new object.
    Also,    ///< It is a further part of one.
    Not,     ///< It is no part of one.
  };
  enum Kind { Point, Box, Mask };

  Role role = Object;
  int label = 1;  ///< Of that object, 1..255. The labels in a new object's mask count on from it.
  Kind kind = Point;
  Rect box;       ///< In pixels. Of a point, only the corner counts.
  MaskView mask;  ///< It has any size, covers the whole picture, and is copied.
};

/// Settings beside those of Settings. Each setter returns the object, so that calls can be chained.
class GOVOS_API ExtraSettings {
 public:
  ExtraSettings();
  ExtraSettings(const ExtraSettings& other);
  ExtraSettings& operator=(const ExtraSettings& other);
  ~ExtraSettings();

  ExtraSettings& setAppearance(Appearance appearance);
  [[nodiscard]] Appearance appearance() const;

  /// An ONNX file with a segmentation network, which then draws the outlines. With one, Auto is
  /// Full.
  ExtraSettings& setModel(std::string file);
  [[nodiscard]] const std::string& model() const;
  /// It is given (RGB - mean) / deviation, for RGB in 0..1. Each is one number or "R,G,B", and
  /// ImageNet's if it is empty.
  ExtraSettings& setModelMean(std::string levels);
  [[nodiscard]] const std::string& modelMean() const;
  ExtraSettings& setModelDeviation(std::string levels);
  [[nodiscard]] const std::string& modelDeviation() const;
  ExtraSettings& setModelOutput(ModelOutput output);
  [[nodiscard]] ModelOutput modelOutput() const;
  /// The classes that are the object, such as "15,8". If it is empty, all but class 0 are.
  ExtraSettings& setModelClasses(std::string classes);
  [[nodiscard]] const std::string& modelClasses() const;
  /// The name of the output that is the mask. If it is empty, the shapes decide.
  ExtraSettings& setModelOutputName(std::string name);
  [[nodiscard]] const std::string& modelOutputName() const;

  ExtraSettings& setInferenceProvider(InferenceProvider provider);
  [[nodiscard]] InferenceProvider inferenceProvider() const;
  /// The GPU of InferenceProvider::Cuda.
  ExtraSettings& setCudaDevice(int index);
  [[nodiscard]] int cudaDevice() const;

  /// Zones in which nothing starts an object, as the element's property `ignore` takes them.
  ExtraSettings& setIgnore(std::string zones);
  [[nodiscard]] const std::string& ignore() const;
  /// Smaller specks are dropped: "200" pixels, or "0.1%" of the picture.
  ExtraSettings& setMinArea(std::string area);
  [[nodiscard]] const std::string& minArea() const;

  /// Whether objects are told apart, which they are by default.
  ExtraSettings& setIdentities(bool wanted);
  [[nodiscard]] bool identities() const;
  /// Only so many of the most prominent objects are kept. 0, the default, is all.
  ExtraSettings& setMaxObjects(int count);
  [[nodiscard]] int maxObjects() const;
  /// From 0 to 1, and 0.5 by default. Higher confirms more tracks, and 1 confirms all.
  ExtraSettings& setSensitivity(double sensitivity);
  [[nodiscard]] double sensitivity() const;
  /// Only objects of these classes are kept, such as "person,vehicle". If it is empty, all are. It
  /// needs the networks.
  ExtraSettings& setClasses(std::string classes);
  [[nodiscard]] const std::string& classes() const;
  /// Only the objects with these ids are kept, such as "3,5". If it is empty, all are.
  ExtraSettings& setKeep(std::string ids);
  [[nodiscard]] const std::string& keep() const;
  /// The objects with these ids are left out.
  ExtraSettings& setDrop(std::string ids);
  [[nodiscard]] const std::string& drop() const;

  /// For govos's own use.
  struct State;
  explicit ExtraSettings(const State& state);
  [[nodiscard]] const State& state() const { return *state_; }

 private:
  std::unique_ptr<State> state_;
};

/// What an engine has to say beside its masks. It belongs to the engine, and is always up to date.
class GOVOS_API Report {
 public:
  Report(const Report&) = delete;
  Report& operator=(const Report&) = delete;

  /// The one in use, which is never Auto.
  [[nodiscard]] Appearance appearance() const;
  /// Likewise. It is Cpu without the networks too.
  [[nodiscard]] InferenceProvider inferenceProvider() const;
  /// Why Auto goes without the networks, or why GOVOS_MODEL_PATH is passed over. Mostly empty.
  [[nodiscard]] const std::string& warning() const;
  /// The frames that the networks have seen so far...
  [[nodiscard]] std::uint64_t keyFrames() const;
  /// ...and the seconds that they took, mostly on another thread than the caller's.
  [[nodiscard]] double networkSeconds() const;

  // These seven are about the frame that was pulled last, and valid until the next pull.

  /// Its objects, by label.
  [[nodiscard]] std::span<const Instance> instances() const;
  /// Those of them that are new.
  [[nodiscard]] std::span<const Instance> entered() const;
  /// Those that are now given up, as they were last seen.
  [[nodiscard]] std::span<const Instance> left() const;
  /// The class of any of those.
  [[nodiscard]] ObjectClass classOf(const Instance& instance) const;
  /// Whether there have been more objects than labels.
  [[nodiscard]] bool overflowed() const;
  /// Whether its mask is of a choice, and not of all that moves.
  [[nodiscard]] bool chosen() const;
  /// A small mask of the tracks that are not confirmed, which covers the picture's region. In a
  /// whole shot, it also has the parts that are about to join an object. It has no data if it is
  /// empty.
  [[nodiscard]] MaskView unconfirmed() const;

  struct State;
  explicit Report(const State& state) : state_(state) {}

 private:
  const State& state_;
};

}  // namespace govos
