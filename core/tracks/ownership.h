// From the tracks that a frame had when it came into the graph to those of its final labels.
#pragma once

#include "image/measures.h"
#include "tracks/frame_record.h"
#include "tracks/track_list.h"

namespace govos {

/// Tells a frame who has proved part of whom in the next one, and, along the chains, whose the
/// nodes are that had no track yet.
void carryOwnersBack(const FrameRecord& later, FrameRecord& record);
/// The same, and its tracks also take their verdicts and classes from that frame.
void learnFrom(const FrameRecord& later, FrameRecord& record);

class Ownership {
 public:
  /// Stretches the labels to 0..1, and drops their specks.
  void finishLabels(FrameRecord& record, const Measure& minArea, float threshold);
  /// Gives each labelled node to the nearest track in its region, and drops the regions that have
  /// none. Sets each sighting's area and level.
  void share(FrameRecord& record, float threshold);

 private:
  int spread(const Plane& labels, float threshold, PlaneOf<std::uint8_t>& owners);
  /// Those that are not in `kept_`.
  void dropRegions(float threshold, Plane& labels);

  Plane kept_;
  Plane work_;
  Filters filters_;
  Regions regions_;
  std::vector<int> sizes_;
  std::vector<int> queue_;
};

/// Gives each track of these frames one verdict and one class for all of its life.
void judgeByLife(std::span<FrameRecord* const> records);

/// Takes the confirmation from each track that is sure in none of these frames.
void rejectDoubtful(std::span<FrameRecord* const> records);

}  // namespace govos
