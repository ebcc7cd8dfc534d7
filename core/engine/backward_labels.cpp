#include "engine/backward_labels.h"

#include "graph/backward_pass.h"

namespace govos {

void carryLabelsBack(Records records) {
  const auto gains = [](const FrameRecord* record) { return record->early && !record->chosen; };
  if (std::ranges::none_of(records.notes(), gains)) return;
  BackwardPass pass(records.notes().back()->interval);
  BackwardPass::View view;
  Link forward;
  for (std::size_t k = records.size(); k-- > 0;) {
    FrameRecord& record = records[k];
    const bool last = k + 1 == records.size() || !records[k + 1].linked;
    if (!last) forward.invert(records[k + 1].backward);
    view.colour = record.colour;
    view.seed = view.labels = record.result.labels;
    std::swap(view.flow, forward.flow);
    std::swap(view.open, forward.open);
    if (pass.revise(view, last) && gains(&record)) record.result.labels = view.seed;
  }
}

}  // namespace govos
