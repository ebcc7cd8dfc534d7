// The structs of settings.h and engine.h keep their layout for good. Whatever else an engine takes
// or gives passes through these two classes, which hide theirs, and so can gain members.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "govos/types.h"

namespace govos {

/// What is known of how things look.
enum class Appearance {
  Auto,   ///< None for Preset::Fast or where the networks are not installed, and otherwise Light.
  None,   ///< Motion and colour alone.
  Light,  ///< Two small networks complete what motion has chosen.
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

  /// Zones in which nothing starts an object, as the element's property `ignore` takes them.
  ExtraSettings& setIgnore(std::string zones);
  [[nodiscard]] const std::string& ignore() const;
  /// Smaller specks are dropped: "200" pixels, or "0.1%" of the picture.
  ExtraSettings& setMinArea(std::string area);
  [[nodiscard]] const std::string& minArea() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// What an engine has to say beside its masks. It belongs to the engine, and is always up to date.
class GOVOS_API Report {
 public:
  Report(const Report&) = delete;
  Report& operator=(const Report&) = delete;

  /// The one in use, which is never Auto.
  [[nodiscard]] Appearance appearance() const;
  /// Why Auto goes without the networks, and what to install. Otherwise it is empty.
  [[nodiscard]] const std::string& warning() const;
  /// The frames that the networks have seen so far...
  [[nodiscard]] std::uint64_t keyFrames() const;
  /// ...and the seconds that they took, mostly on another thread than the caller's.
  [[nodiscard]] double networkSeconds() const;

  struct State;
  explicit Report(const State& state) : state_(state) {}

 private:
  const State& state_;
};

}  // namespace govos
