#include "govos/engine.h"

#include "engine/engine_state.h"

namespace govos {

Engine::Engine(const Settings& settings) : Engine(settings, {}, nullptr) {}

Engine::Engine(const Settings& settings, const ExtraSettings& extras)
    : Engine(settings, extras, nullptr) {}

Engine::Engine(const Settings& settings, std::unique_ptr<Backend> device)
    : Engine(settings, {}, std::move(device)) {}

Engine::Engine(const Settings& settings, const ExtraSettings& extras,
               std::unique_ptr<Backend> device)
    : state_(std::make_unique<State>(settings, extras, std::move(device))) {}

Engine::~Engine() = default;

void Engine::describeStream(Rect visible, double framesPerSecond) {
  state_->describeStream(visible, framesPerSecond);
}

bool Engine::reconfigure(const Settings& settings, const ExtraSettings& extras) {
  return state_->reconfigure(settings, extras);
}

void Engine::push(const Frame& frame) {
  state_->push(frame);
}

bool Engine::ready() const {
  return state_->ready();
}

Object Engine::pull(const Frame& frame, const MaskView& mask, const MaskStyle& style) {
  return state_->pull(frame, mask, style, {});
}

Object Engine::pull(const Frame& frame, const MaskView& mask, const MaskStyle& style,
                    const MaskView& labels) {
  return state_->pull(frame, mask, style, labels);
}

void Engine::selectPoint(double x, double y) {
  constexpr double kFar = 1e9;
  if (!(std::abs(x) < kFar && std::abs(y) < kFar))
    throw Error("select: The point lies outside any picture.");
  state_->select(
      Selection({.box = {static_cast<int>(std::floor(x)), static_cast<int>(std::floor(y))}}));
}

void Engine::selectBox(Rect box) {
  state_->select(Selection({.kind = Prompt::Box, .box = box}));
}

void Engine::selectMask(const MaskView& labels) {
  state_->select(Selection({.kind = Prompt::Mask, .mask = labels}));
}

void Engine::selectMovers() {
  state_->select({});
}

void Engine::addPrompt(const Prompt& prompt) {
  state_->addPrompt(Selection(prompt));
}

void Engine::expectPrompts(bool expected) {
  state_->expectPrompts(expected);
}

void Engine::watchProgress(std::function<bool(double)> watcher) {
  state_->watchProgress(std::move(watcher));
}

void Engine::drain() {
  state_->drain();
}

void Engine::reset() {
  state_->reset();
}

void Engine::setHurried(bool hurried) {
  state_->setLate(hurried);
}

const Report& Engine::report() const {
  return state_->report();
}

const char* Engine::backendName() const {
  return state_->backendName();
}

StageTimes Engine::times() const {
  return state_->times();
}

}  // namespace govos
