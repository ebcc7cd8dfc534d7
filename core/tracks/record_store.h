#pragma once

#include <list>
#include <span>
#include <unordered_map>

#include "base/spool.h"
#include "tracks/frame_record.h"

namespace govos {

/// Keeps the planes of a long shot's records on disk, but for those that have been used last. On
/// disk, a flow has 16 bits and all else has 8. The methods throw Error.
class RecordStore {
 public:
  /// The bytes that may stay in memory.
  void setBudget(std::size_t bytes) { budget_ = bytes; }
  /// From now on, only its labels, owners and outlines may change.
  void add(FrameRecord& record);
  /// Brings back its planes, if it has been added. They stay for the next several calls.
  FrameRecord& use(FrameRecord& record);
  /// Its planes are unspecified afterwards. False if it has not been added.
  bool remove(FrameRecord& record);
  void clear();

 private:
  struct StoredPlane {
    Size size;
    float peak = 0;
    Spool::Extent extent;
  };
  struct Page {
    std::vector<StoredPlane> planes;  // Empty until they are first written.
    Spool::Extent picture;
    std::size_t bytes = 0;  // In memory.
    std::optional<std::list<FrameRecord*>::iterator> recent;
  };

  void admit(FrameRecord& record, Page& page);
  void write(FrameRecord& record, Page& page);
  void read(FrameRecord& record, const Page& page);

  std::unordered_map<const FrameRecord*, Page> pages_;
  std::list<FrameRecord*> recent_;  // Those in memory, with the last used one first.
  std::size_t budget_ = 0;
  std::size_t bytes_ = 0;
  Spool spool_;
};

/// Consecutive records, whose planes may be on disk.
class Records {
 public:
  /// Without a store, all are in memory.
  Records(std::span<FrameRecord* const> records, RecordStore* store = nullptr)
      : records_(records), store_(store) {}

  [[nodiscard]] std::size_t size() const { return records_.size(); }
  /// With its planes: see RecordStore::use().
  FrameRecord& operator[](std::size_t index) const {
    return store_ != nullptr ? store_->use(*records_[index]) : *records_[index];
  }
  /// For all but the planes and the picture. It reads nothing.
  [[nodiscard]] std::span<FrameRecord* const> notes() const { return records_; }
  [[nodiscard]] Records slice(std::size_t first, std::size_t end) const {
    return {records_.subspan(first, end - first), store_};
  }

 private:
  std::span<FrameRecord* const> records_;
  RecordStore* store_;
};

}  // namespace govos
