#include <algorithm>

#include "base/extra_settings.h"
#include "tracks/report_state.h"

namespace govos {

ExtraSettings::ExtraSettings() : state_(std::make_unique<State>()) {}

ExtraSettings::ExtraSettings(const ExtraSettings& other)
    : state_(std::make_unique<State>(*other.state_)) {}

ExtraSettings::ExtraSettings(const State& state) : state_(std::make_unique<State>(state)) {}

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
  state_->objects.ignore = std::move(zones);
  return *this;
}

const std::string& ExtraSettings::ignore() const {
  return state_->objects.ignore;
}

ExtraSettings& ExtraSettings::setMinArea(std::string area) {
  state_->objects.minArea = std::move(area);
  return *this;
}

const std::string& ExtraSettings::minArea() const {
  return state_->objects.minArea;
}

ExtraSettings& ExtraSettings::setIdentities(bool wanted) {
  state_->objects.identities = wanted;
  return *this;
}

bool ExtraSettings::identities() const {
  return state_->objects.identities;
}

ExtraSettings& ExtraSettings::setMaxObjects(int count) {
  state_->objects.maxObjects = count;
  return *this;
}

int ExtraSettings::maxObjects() const {
  return state_->objects.maxObjects;
}

ExtraSettings& ExtraSettings::setSensitivity(double sensitivity) {
  state_->objects.sensitivity = sensitivity;
  return *this;
}

double ExtraSettings::sensitivity() const {
  return state_->objects.sensitivity;
}

ExtraSettings& ExtraSettings::setClasses(std::string classes) {
  state_->objects.classes = std::move(classes);
  return *this;
}

const std::string& ExtraSettings::classes() const {
  return state_->objects.classes;
}

ExtraSettings& ExtraSettings::setKeep(std::string ids) {
  state_->objects.keep = std::move(ids);
  return *this;
}

const std::string& ExtraSettings::keep() const {
  return state_->objects.keep;
}

ExtraSettings& ExtraSettings::setDrop(std::string ids) {
  state_->objects.drop = std::move(ids);
  return *this;
}

const std::string& ExtraSettings::drop() const {
  return state_->objects.drop;
}

ExtraSettings& ExtraSettings::setModel(std::string file) {
  state_->model.file = std::move(file);
  return *this;
}

const std::string& ExtraSettings::model() const {
  return state_->model.file;
}

ExtraSettings& ExtraSettings::setModelMean(std::string levels) {
  state_->model.mean = std::move(levels);
  return *this;
}

const std::string& ExtraSettings::modelMean() const {
  return state_->model.mean;
}

ExtraSettings& ExtraSettings::setModelDeviation(std::string levels) {
  state_->model.deviation = std::move(levels);
  return *this;
}

const std::string& ExtraSettings::modelDeviation() const {
  return state_->model.deviation;
}

ExtraSettings& ExtraSettings::setModelOutput(ModelOutput output) {
  state_->model.output = output;
  return *this;
}

ModelOutput ExtraSettings::modelOutput() const {
  return state_->model.output;
}

ExtraSettings& ExtraSettings::setModelClasses(std::string classes) {
  state_->model.classes = std::move(classes);
  return *this;
}

const std::string& ExtraSettings::modelClasses() const {
  return state_->model.classes;
}

ExtraSettings& ExtraSettings::setModelOutputName(std::string name) {
  state_->model.outputName = std::move(name);
  return *this;
}

const std::string& ExtraSettings::modelOutputName() const {
  return state_->model.outputName;
}

ExtraSettings& ExtraSettings::setInferenceProvider(InferenceProvider provider) {
  state_->inferenceProvider = provider;
  return *this;
}

InferenceProvider ExtraSettings::inferenceProvider() const {
  return state_->inferenceProvider;
}

ExtraSettings& ExtraSettings::setCudaDevice(int index) {
  state_->cudaDevice = index;
  return *this;
}

int ExtraSettings::cudaDevice() const {
  return state_->cudaDevice;
}

InferenceProvider Report::inferenceProvider() const {
  return state_.inferenceProvider;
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

std::span<const Instance> Report::instances() const {
  return state_.instances;
}

std::span<const Instance> Report::entered() const {
  return state_.entered;
}

std::span<const Instance> Report::left() const {
  return state_.left;
}

ObjectClass Report::classOf(const Instance& instance) const {
  const auto found = std::ranges::find_if(
      state_.classes, [&](const auto& entry) { return entry.first == instance.id; });
  return found != state_.classes.end() ? found->second : ObjectClass::Other;
}

bool Report::overflowed() const {
  return state_.overflowed;
}

bool Report::chosen() const {
  return state_.chosen;
}

MaskView Report::unconfirmed() const {
  PlaneOf<std::uint8_t>& mask = state_.unconfirmed;
  return mask.area() > 0 ? MaskView{mask.data(), mask.width(), mask.size()} : MaskView{};
}

}  // namespace govos
