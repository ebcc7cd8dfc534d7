#include "appearance/key_view.h"

#include <utility>

#include "base/stopwatch.h"

namespace govos {

void FeatureGrid::assign(const Tensor& planes) {
  size = planes.size();
  channels = planes.channels();
  values.resize(planes.values.size());
  for (int c = 0; c < channels; ++c) {
    const float* plane = planes.channel(c);
    for (int cell = 0; cell < size.area(); ++cell) values[cell * channels + c] = plane[cell];
  }
}

KeyView::KeyView(const Networks& networks, const View& view, Tensor flow, TaskQueue& queue)
    : nodes_(view.nodes), nodesPerToken_(view.nodesPerToken()) {
  tasks_.push_back(queue.add([trunk = networks.trunk, neck = networks.neck,
                              classifier = networks.classifier, affinity = networks.affinity,
                              picture = view.picture, flow = std::move(flow), result = result_] {
    const Stopwatch stopwatch(result->seconds[0]);
    Tensor tokens;
    Tensor coarse;
    Tensor fine;
    trunk->run(picture, tokens);
    neck->run(std::array{&std::as_const(tokens)}, std::array{&coarse, &fine});
    result->tokens.assign(tokens);
    result->features[0].assign(coarse);
    result->features[1].assign(fine);
    classifier->run(std::array{&std::as_const(tokens)}, std::array{&coarse});
    result->looks.assign(coarse);
    affinity->run(std::array{&std::as_const(tokens), &flow}, std::array{&result->same});
    const int count = result->tokens.size.area();
    if (result->same.size() != Size{count, count})
      throw Error("The network affinity.onnx is of another release.");
  }));
}

KeyView::~KeyView() {
  for (const auto& task : tasks_) task->cancel();
}

void KeyView::startUserModel(const Networks& networks, Tensor picture, UserRuns& runs,
                             TaskQueue& queue) {
  if (!networks.userModel->recurrent()) runs = {};
  runs.last = tasks_.emplace_back(
      queue.add([model = networks.userModel, picture = std::move(picture), runs, result = result_] {
        if (runs.last) runs.last->finish();
        const Stopwatch stopwatch(result->seconds[1]);
        model->run(picture, *runs.memory, result->userMap);
      }));
}

bool KeyView::done() const {
  return std::all_of(tasks_.begin(), tasks_.end(), [](const auto& task) { return task->done(); });
}

void KeyView::finish() {
  for (const auto& task : tasks_) task->finish();
}

}  // namespace govos
