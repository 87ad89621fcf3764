/// @file
/// When to renumber the bonds. It affects the speed only.
#pragma once

#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

class Compaction {
 public:
  /// Call this once per sweep. True if the ids have changed. Worms scatter the bonds in memory
  /// quickly, which matters once these outgrow the cache.
  bool operator()(Worldlines& lines, bool has_worms) {
    const bool large = lines.bonds() > 20'000;
    const unsigned large_interval = has_worms ? 2 : 16;
    if (++sweeps_ < (large ? large_interval : 32)) return false;
    sweeps_ = 0;
    lines.compact();
    return true;
  }

 private:
  unsigned sweeps_ = 0;
};

}  // namespace meron::detail
