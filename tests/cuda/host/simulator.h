// A CUDA device, simulated on the host for one thread at a time.
//
// Work waits in its stream until that is synchronised, so a missing wait gives wrong results.
// A kernel's blocks run in shuffled order, and so do a block's threads between two barriers. Fresh
// memory holds garbage, and under AddressSanitizer the host may not touch device memory.
#pragma once

#include <cstddef>
#include <set>

namespace govos::test {

struct Simulator {
  int devices = 0;
  long callsUntilLoss = -1;        ///< From then on every call fails. -1 is never.
  long allocationsUntilFull = -1;  ///< Likewise for allocations.
  bool dropsAThread = false;       ///< A faulty device: each block misses one.
  double secondsForALaunch = 0;

  struct Traffic {
    long calls = 0;
    long launches = 0;
    long allocations = 0;
    long uploads = 0;
    long downloads = 0;
    long waits = 0;
    std::size_t bytesUp = 0;
    std::size_t bytesDown = 0;
  } traffic;
  long heldBlocks = 0;
  std::set<int> contexts;  ///< The devices on which one has been made.
};

Simulator& simulator();

}  // namespace govos::test
