#include "engine/limits.h"

namespace govos {

const Settings& checked(const Settings& settings, const ExtraSettings& extras) {
  const auto require = [](bool holds, const char* rule) {
    if (!holds) throw Error(rule);
  };
  const SpectralSettings& spectral = settings.spectral;
  require(settings.lookahead >= kWholeShot, "The lookahead must be -1 or more.");
  require(settings.radius >= 0 && settings.radius <= kMaxRadius, "The radius must be 0 to 10.");
  require(settings.sigma > 0, "Sigma must be above 0.");
  require(spectral.ridge >= 0, "The ridge must not be negative.");
  require(spectral.alpha > 0, "Alpha must be above 0.");
  require(spectral.iterations >= 1, "There must be at least one iteration.");
  require(extras.maxObjects() >= 0, "The most objects must be 0 or more.");
  require(extras.sensitivity() >= 0 && extras.sensitivity() <= 1,
          "The sensitivity must be 0 to 1.");
  return settings;
}

ShotBudget::ShotBudget(const Settings& settings) {
  constexpr std::size_t kMostMiB = 768;  // With the networks and the codecs, that is under 2 GB.
  const std::size_t bytes = std::min<std::size_t>(settings.memoryLimitMiB, kMostMiB) << 20;
  records = pictures = bytes / 6;
  graph = bytes - records - pictures;
}

int ShotBudget::stretchFor(std::size_t frameBytes) const {
  constexpr int kShortest = 12;
  const int frames = static_cast<int>(graph / frameBytes);
  return frames >= kShortest ? frames : 0;
}

void ShotCounter::reserve(std::uint64_t bytes) {
  if ((bytes_ += bytes) >> 20 < limitMiB_) return;
  throw Error("The shot passes the memory limit of " + std::to_string(limitMiB_) + " MiB after " +
              std::to_string(frames_) +
              " frames. Raise memory-limit, or use a lookahead of 0 or more.");
}

}  // namespace govos
