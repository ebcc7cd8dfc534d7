// An anchor is the outline of an object in one frame, which SAM remembers for as long as it follows
// that object.
#pragma once

#include "sam/sam_view.h"

namespace govos {

/// The most movers that SAM outlines in a frame, and parts of a prompt. Each takes as long as the
/// first.
inline constexpr int kMostObjects = 8;

struct Anchor {
  Sam::Memory memory;
  Plane mask;
  float trust = 0;  ///< 0..1.
};

/// With less, SAM does not see a track's object, and the head's outline stays.
inline constexpr float kLeastTrust = 0.2F;

/// SAM's own outline of a rough mask, which is not empty.
Anchor anchorOn(const SamView& view, const Plane& rough);

/// What a user means by a prompt, in its frame. Parts that lie apart get an anchor each, since SAM
/// takes a memory for one thing, and soon lets go of the others.
std::vector<Anchor> anchorsOn(const Sam& sam, const FrameRecord& record, const Pick::Part& prompt,
                              ThreadPool& pool);

/// A frame on which a track might be started.
struct Candidate {
  std::size_t frame;
  Plane rough;
  SamView view;
};

/// The candidate whose anchor best finds the object in the others, and that anchor.
std::pair<std::size_t, Anchor> bestAnchorOf(std::span<const Candidate> candidates);

}  // namespace govos
