#include "govos/flow.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "flow/change_detector.h"
#include "flow/exposure.h"
#include "image/filters.h"
#include "image/picture_reader.h"

namespace govos {
namespace {

using Pyramid = std::vector<FlowLevel>;  // The finest level comes first.

constexpr int kCoarsestSide = 12;
// Levels that are at least this high are split into stripes for the threads. The number of
// stripes is fixed, since displacements don't spread across their seams.
constexpr int kStripedHeight = 100;

FlowParameters flowParametersFor(Preset preset) {
  if (preset == Preset::Fast) return {.fieldSide = 64, .searchScale = 1, .finestStep = 4};
  if (preset >= Preset::Quality) return {.fieldSide = 160, .finestStep = 4};
  return {};
}

/// Makes the levels first..last.
void halve(Pyramid& pyramid, int first, int last, ThreadPool& pool) {
  for (int i = first; i < last; ++i) {
    const Plane& finer = pyramid[i - 1].luma;
    pyramid[i].luma.resize({finer.width() / 2, finer.height() / 2});
    pool.runBands(finer.height() / 2,
                  [&](int top, int bottom) { halveRows(finer, top, bottom, pyramid[i].luma); });
  }
}

/// Writes the rows first..last of a field that is `shrink` (1 or 2) times smaller than `flow`.
void writeField(const VectorPlanes& flow, int shrink, int first, int last, float* field) {
  const int width = flow[0].width() / shrink;
  for (int y = first; y < last; ++y) {
    const float* x0 = flow[0].row(y * shrink);
    const float* y0 = flow[1].row(y * shrink);
    float* out = field + 2 * y * width;
    if (shrink == 1) {
      for (int x = 0; x < width; ++x) {
        out[2 * x] = x0[x];
        out[2 * x + 1] = y0[x];
      }
      continue;
    }
    const float* x1 = flow[0].row(2 * y + 1);
    const float* y1 = flow[1].row(2 * y + 1);
    for (int x = 0; x < 2 * width; x += 2) {
      out[x] = (x0[x] + x0[x + 1] + x1[x] + x1[x + 1]) / 8;
      out[x + 1] = (y0[x] + y0[x + 1] + y1[x] + y1[x + 1]) / 8;
    }
  }
}

}  // namespace

struct FlowEstimator::State {
  /// The search in one direction.
  struct Search {
    PatchGrid patches;
    VectorPlanes flow;  // Of the level that was finished last.
    Plane weights;

    void startLevel(Size size, int step, bool coarsest) {
      patches.layOut(size, step);
      for (int c = 0; c < 2; ++c) {
        for (int row = 0; row < patches.size().height; ++row) {
          for (int column = 0; column < patches.size().width; ++column) {
            const int x = (patches.left(column) + kPatch / 2) / 2;
            const int y = (patches.top(row) + kPatch / 2) / 2;
            patches.shift[c](column, row) = coarsest ? 0 : flow[c](x, y) + flow[c](x - 1, y - 1);
          }
        }
      }
      flow[0].resize(size);
      flow[1].resize(size);
      weights.resize(size);
    }
  };

  State(Preset preset, int threads) : parameters(flowParametersFor(preset)), pool(threads) {}

  FlowParameters parameters;
  ThreadPool pool;
  ThreadPool alone{1};  // A scene at rest is not worth waking a thread for.
  PictureReader reader;
  std::array<Pyramid, 2> pyramids;  // The earlier picture's, and the later one's.
  std::array<Search, 2> searches;   // Forward and backward.
  Size field;
  int shrink = 1;
  bool started = false;
  bool paired = false;
  bool coarse = false;
  ChangeDetector changes;
  bool atRest = false;
  std::array<bool, 2> built{};  // Until then, a pyramid goes no further than the field's size.

  void build(Pyramid& pyramid) {
    halve(pyramid, shrink, static_cast<int>(pyramid.size()), pool);
    for (FlowLevel& level : pyramid) {
      level.reservePadding();
      pool.runBands(level.padded.height(),
                    [&](int first, int last) { level.padRows(first, last); });
    }
  }

  void startLevel(int level, int direction) {
    searches[direction].startLevel(pyramids[1][level].luma.size(),
                                   level == 0 ? parameters.finestStep : parameters.coarseStep,
                                   level + 1 == std::ssize(pyramids[1]));
  }

  void searchRows(int level, int direction, int first, int last) {
    searchPatches(pyramids[direction][level], pyramids[1 - direction][level], parameters, first,
                  last, searches[direction].patches);
  }

  void densifyRows(int level, int direction, int first, int last) {
    Search& search = searches[direction];
    densify(pyramids[direction][level], pyramids[1 - direction][level], search.patches, parameters,
            first, last, search.weights, search.flow);
  }
};

FlowEstimator::FlowEstimator(Preset preset, int threads)
    : state_(std::make_unique<State>(preset, threads)) {}

FlowEstimator::~FlowEstimator() = default;

bool FlowEstimator::push(const Picture& picture) {
  checkPicture(picture);
  State& s = *state_;
  s.field = workingSize(picture, s.parameters.fieldSide);
  const bool detailed =
      std::min(picture.region.width, picture.region.height) > s.parameters.fieldSide;
  s.shrink = detailed ? s.parameters.searchScale : 1;
  const Size finest{s.field.width * s.shrink, s.field.height * s.shrink};

  std::swap(s.pyramids[0], s.pyramids[1]);
  Pyramid& pyramid = s.pyramids[1];
  std::size_t levels = 1;
  while ((std::min(finest.width, finest.height) >> levels) >= kCoarsestSide) ++levels;
  pyramid.resize(levels);
  ThreadPool& pool = s.atRest ? s.alone : s.pool;
  s.reader.readLuma(picture, finest, pyramid[0].luma, pool);
  halve(pyramid, 1, s.shrink, pool);
  s.built = {s.built[1], false};
  s.paired = s.started && s.pyramids[0][0].luma.size() == finest;
  s.started = true;
  if (!s.paired) s.changes.reset();
  s.atRest = s.changes.atRest(pyramid[s.shrink - 1].luma);
  return s.paired;
}

Size FlowEstimator::fieldSize() const {
  return state_->field;
}

void FlowEstimator::estimate(float* forward, float* backward) {
  State& s = *state_;
  if (!s.paired) throw Error("Flow needs two pictures of one shape.");
  if (s.atRest) {
    for (float* field : {forward, backward}) std::fill_n(field, 2 * s.field.area(), 0.0F);
    return;
  }
  for (int k = 0; k < 2; ++k) {
    if (!std::exchange(s.built[k], true)) s.build(s.pyramids[k]);
  }
  matchExposure(s.pyramids[0], s.pyramids[1][0].luma);
  const auto heightOf = [&s](int level) { return s.pyramids[1][level].luma.height(); };
  const auto patchRows = [&s](int direction) {
    return s.searches[direction].patches.size().height;
  };
  const int levels = static_cast<int>(s.pyramids[1].size());
  const int finest = s.coarse && s.shrink == 2 ? 1 : 0;
  int striped = finest;
  while (striped < levels && heightOf(striped) >= kStripedHeight) ++striped;

  s.pool.run(2, [&](int direction) {
    for (int level = levels - 1; level >= striped; --level) {
      s.startLevel(level, direction);
      s.searchRows(level, direction, 0, patchRows(direction));
      s.densifyRows(level, direction, 0, heightOf(level));
    }
  });
  for (int level = striped - 1; level >= finest; --level) {
    s.pool.run(2, [&](int direction) { s.startLevel(level, direction); });
    s.pool.runSides(patchRows(0), [&](auto... stripe) { s.searchRows(level, stripe...); });
    s.pool.runSides(heightOf(level), [&](auto... stripe) { s.densifyRows(level, stripe...); });
  }
  s.pool.runSides(s.field.height, [&](int direction, int first, int last) {
    writeField(s.searches[direction].flow, s.shrink >> finest, first, last,
               direction == 0 ? forward : backward);
  });
}

void FlowEstimator::reset() {
  state_->started = state_->paired = false;
}

void FlowEstimator::setCoarse(bool coarse) {
  state_->coarse = coarse;
}

}  // namespace govos
