#include "output/report_state.h"

namespace govos {

struct ExtraSettings::State {
  Appearance appearance = Appearance::Auto;
  std::string ignore;
  std::string minArea;
  bool identities = true;
  int maxObjects = 0;
  std::string model;
  std::string modelMean;
  std::string modelDeviation;
  ModelOutput modelOutput = ModelOutput::Probability;
  std::string modelClasses;
  std::string modelOutputName;
  InferenceProvider inferenceProvider = InferenceProvider::Auto;
  int cudaDevice = 0;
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

ExtraSettings& ExtraSettings::setIdentities(bool wanted) {
  state_->identities = wanted;
  return *this;
}

bool ExtraSettings::identities() const {
  return state_->identities;
}

ExtraSettings& ExtraSettings::setMaxObjects(int count) {
  state_->maxObjects = count;
  return *this;
}

int ExtraSettings::maxObjects() const {
  return state_->maxObjects;
}

ExtraSettings& ExtraSettings::setModel(std::string file) {
  state_->model = std::move(file);
  return *this;
}

const std::string& ExtraSettings::model() const {
  return state_->model;
}

ExtraSettings& ExtraSettings::setModelMean(std::string levels) {
  state_->modelMean = std::move(levels);
  return *this;
}

const std::string& ExtraSettings::modelMean() const {
  return state_->modelMean;
}

ExtraSettings& ExtraSettings::setModelDeviation(std::string levels) {
  state_->modelDeviation = std::move(levels);
  return *this;
}

const std::string& ExtraSettings::modelDeviation() const {
  return state_->modelDeviation;
}

ExtraSettings& ExtraSettings::setModelOutput(ModelOutput output) {
  state_->modelOutput = output;
  return *this;
}

ModelOutput ExtraSettings::modelOutput() const {
  return state_->modelOutput;
}

ExtraSettings& ExtraSettings::setModelClasses(std::string classes) {
  state_->modelClasses = std::move(classes);
  return *this;
}

const std::string& ExtraSettings::modelClasses() const {
  return state_->modelClasses;
}

ExtraSettings& ExtraSettings::setModelOutputName(std::string name) {
  state_->modelOutputName = std::move(name);
  return *this;
}

const std::string& ExtraSettings::modelOutputName() const {
  return state_->modelOutputName;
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

bool Report::overflowed() const {
  return state_.overflowed;
}

bool Report::chosen() const {
  return state_.chosen;
}

}  // namespace govos
