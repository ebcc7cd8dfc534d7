#include "engine/timeline.h"

#include <utility>

namespace govos {

FrameRecord& Timeline::append() {
  if (spare_.empty()) spare_.emplace_back();
  entries_.splice(entries_.end(), spare_, spare_.begin());
  Entry& entry = entries_.back();
  entry.arrival = pushed_++;
  entry.unpulled = 1;
  entry.settled = entry.withheld = entry.finished = entry.drawn = false;
  if (unsettled_ == entries_.end()) --unsettled_;
  if (held_ == entries_.end()) --held_;
  return entry.record;
}

void Timeline::repeat() {
  ++entries_.back().unpulled;
  ++pushed_;
}

void Timeline::clear() {
  spare_.splice(spare_.end(), entries_);
  held_ = unsettled_ = entries_.end();
  store_.clear();
  inGraph_ = 0;
}

FrameRecord* Timeline::release(int hold) {
  if (held_ == entries_.end() || pushed_ - held_->arrival <= hold) return nullptr;
  ++inGraph_;
  return &held_++->record;
}

bool Timeline::overdue(int lookahead) const {
  return unsettled_ != entries_.end() && pushed_ - unsettled_->arrival > lookahead;
}

bool Timeline::overdueFrameIsHeld() const {
  return held_ != entries_.end() && (held_ == unsettled_ || held_ == std::next(unsettled_));
}

FrameRecord& Timeline::settle() {
  unsettled_->settled = true;
  --inGraph_;
  return unsettled_++->record;
}

void Timeline::store(FrameRecord& record, std::size_t budget) {
  store_.setBudget(budget);
  store_.add(record);
}

const FrameRecord* Timeline::oldestUnsettled() const {
  return unsettled_ != held_ ? &unsettled_->record : nullptr;
}

void Timeline::withhold() {
  for (auto entry = unsettled_; entry != entries_.end(); ++entry) entry->withheld = true;
}

Records Timeline::stopWithholding() {
  withheld_.clear();
  bool follows = false;
  for (Entry& entry : entries_) {
    if (entry.withheld || follows) withheld_.push_back(&entry.record);
    follows = std::exchange(entry.withheld, false);
  }
  return {withheld_, &store_};
}

bool Timeline::ready() const {
  auto entry = entries_.begin();
  if (entry != entries_.end() && entry->unpulled == 0) ++entry;
  return entry != entries_.end() && entry->settled && !entry->withheld;
}

Records Timeline::takeUnfinished() {
  unfinished_.clear();
  auto entry = entries_.begin();
  if (entry->unpulled == 0) ++entry;
  for (; entry != entries_.end() && entry->settled && !entry->withheld && !entry->finished;
       ++entry) {
    if (!unfinished_.empty() && !(unfinished_.back()->wholeShot && entry->record.wholeShot)) break;
    entry->finished = true;
    unfinished_.push_back(&entry->record);
  }
  return {unfinished_, &store_};
}

Timeline::Pulled Timeline::pull() {
  // An entry stays until a later one is needed, since a repeat of its frame may yet come.
  if (entries_.front().unpulled == 0) {
    // A long shot's records would fill the memory as spares.
    if (store_.remove(entries_.front().record)) {
      entries_.pop_front();
    } else {
      spare_.splice(spare_.end(), entries_, entries_.begin());
    }
  }
  Entry& entry = entries_.front();
  --entry.unpulled;
  return {store_.use(entry.record), std::exchange(entry.drawn, true)};
}

bool Timeline::holdsChoice() const {
  return std::any_of(entries_.begin(), entries_.end(),
                     [](const Entry& entry) { return entry.record.pick && !entry.drawn; });
}

}  // namespace govos
