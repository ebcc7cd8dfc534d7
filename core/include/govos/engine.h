#pragma once

#include <functional>
#include <memory>
#include <span>

#include "govos/extras.h"
#include "govos/frame.h"
#include "govos/settings.h"
#include "govos/types.h"

namespace govos {

class Backend;

/// Segments a stream: push frames, and pull one mask for each, in order. Not thread-safe.
/// After an Error, call reset() before anything else.
class GOVOS_API Engine {
 public:
  explicit Engine(const Settings& settings = {});
  /// Throws Error for wrong text, a damaged model file, or networks that are named but absent.
  Engine(const Settings& settings, const ExtraSettings& extras);
  /// Keeps the window on `device`, in place of the back end that the settings name.
  Engine(const Settings& settings, std::unique_ptr<Backend> device);
  Engine(const Settings& settings, const ExtraSettings& extras, std::unique_ptr<Backend> device);
  ~Engine();

  /// Optional, and for the frames from now on. `visible` is the whole picture, where a frame's
  /// region leaves out bars. Without it, that is the region, and the rate is 30. Where frames come
  /// unevenly, call it before each, with 1 / the seconds since the one before.
  void describeStream(Rect visible, double framesPerSecond);

  /// Goes on with other settings, and keeps the objects, their ids and a choice. A change of
  /// `ignore` holds from the next push, and one of the other settings about objects from the next
  /// pull. Any other change drains first. False, and nothing changes, if a chosen object cannot be
  /// followed by the new method. An engine keeps the device that it has started with.
  bool reconfigure(const Settings& settings, const ExtraSettings& extras);

  void push(const Frame& frame);

  /// Whether the oldest frame that has not been pulled has its final labels.
  [[nodiscard]] bool ready() const;

  /// Draws that frame's mask. `frame` is what was pushed for it (the flow is not needed), since
  /// edges are fitted to the full-size pixels. The mask has the size of the picture's region.
  Object pull(const Frame& frame, const MaskView& mask, const MaskStyle& style = {});

  /// Also draws each object's label, and 0 elsewhere, into `labels`, which has the mask's size.
  Object pull(const Frame& frame, const MaskView& mask, const MaskStyle& style,
              const MaskView& labels);

  // From the next frame that is pushed on, the mask is of the chosen object alone. That push throws
  // Error if the choice lies outside its picture. Only Method::Anchored can choose.

  void selectPoint(double x, double y);
  void selectBox(Rect box);
  /// A label from 1 to 255 for each object. It has any size, covers the whole picture, and is
  /// copied.
  void selectMask(const MaskView& labels);
  /// Goes back to all that moves.
  void selectMovers();
  /// Adds to the choice, where those four replace it.
  void addPrompt(const Prompt& prompt);
  /// While this is set, a whole shot waits although something is chosen, so that later prompts hold
  /// for its earlier frames too.
  void expectPrompts(bool expected);

  /// The first pull of a whole shot finishes all of it, which takes long with Appearance::Sam2.
  /// `watcher` is then told the share that is done, again and again. If it returns false, the rest
  /// keeps the outlines that it has.
  void watchProgress(std::function<bool(double)> watcher);

  /// Makes every pushed frame ready. Chains break here.
  void drain();

  /// Forgets every frame, and all that was learnt about the scene. A choice stays.
  void reset();

  /// Says that the stream is falling behind. While it is, the networks see fewer frames, and there
  /// are no fine edges. If a frame then takes longer than it lasts, the grid is halved too.
  void setHurried(bool hurried);

  [[nodiscard]] const char* backendName() const;
  [[nodiscard]] StageTimes times() const;
  [[nodiscard]] const Report& report() const;

  /// For govos's own use.
  class State;

 private:
  std::unique_ptr<State> state_;
};

}  // namespace govos
