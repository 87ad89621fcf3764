/// @file
/// A look at some of the moves of a worm's head, for measurements that cost more than a move.
#pragma once

#include <cstdint>

#include "meron/description/observer.hpp"
#include "meron/support/random.hpp"
#include "meron/worldlines/vertex.hpp"

namespace meron::detail {

/// Takes one move in `stride`. The first is drawn, so each move has the same chance.
class MoveSample {
 public:
  /// A prime, which no short cycle of worms keeps in step with.
  static constexpr std::uint32_t stride = 13;

  explicit MoveSample(Random& random) : left_(1 + random.below(stride)) {}

  /// Call this at each move, and `see` if it is true.
  bool takes_next() {
    if (--left_ > 0) return false;
    left_ = stride;
    return true;
  }
  virtual void see(const HeadStep& move, VertexId stretch) = 0;

 protected:
  ~MoveSample() = default;

 private:
  std::uint32_t left_;
};

}  // namespace meron::detail
