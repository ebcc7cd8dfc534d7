#include "report_state.h"

namespace govos {

struct ExtraSettings::State {
  Appearance appearance = Appearance::Auto;
  std::string ignore;
  std::string minArea;
};

ExtraSettings::ExtraSettings() : state_(std::make_unique<State>()) {}

ExtraSettings::ExtraSettings(const ExtraSettings& other)
    : state_(std::make_unique<State>(*other.state_)) {}

ExtraSettings& ExtraSettings::operator=(const ExtraSettings& other) {
  if (this != &other) *state_ = *other.state_;
  return *this;
}

ExtraSettings::~ExtraSettings() = default;

ExtraSettings& ExtraSettings::setAppearance(Appearance appearance) {
  state_->appearance = appearance;
  return *this;
}

Appearance ExtraSettings::appearance() const {
  return state_->appearance;
}

ExtraSettings& ExtraSettings::setIgnore(std::string zones) {
  state_->ignore = std::move(zones);
  return *this;
}

const std::string& ExtraSettings::ignore() const {
  return state_->ignore;
}

ExtraSettings& ExtraSettings::setMinArea(std::string area) {
  state_->minArea = std::move(area);
  return *this;
}

const std::string& ExtraSettings::minArea() const {
  return state_->minArea;
}

Appearance Report::appearance() const {
  return state_.appearance;
}

const std::string& Report::warning() const {
  return state_.warning;
}

std::uint64_t Report::keyFrames() const {
  return state_.keyFrames;
}

double Report::networkSeconds() const {
  return state_.networkSeconds;
}

}  // namespace govos
