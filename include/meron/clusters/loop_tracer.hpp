/// @file
/// Loops found by walking along them, as in the paper.
#pragma once

#include <array>

#include "meron/clusters/loop_index.hpp"
#include "meron/clusters/loop_walk.hpp"

namespace meron {

/// A LoopIndex that stores nothing and takes O(length) per probe. It gives the same Markov chain as
/// LoopForest, bit for bit, and is the check on it.
template <class SumType>
class LoopTracer {
 public:
  using Sum = SumType;
  using Probe = LoopProbe<Sum>;

  /// Both arguments must outlive the tracer.
  LoopTracer(Worldlines& lines, const LoopPoints& points) : lines_(&lines), points_(&points) {}

  void rebuild() {}

  Probe probe(const Gap& gap) {
    const VertexId bond = lines_->insert(gap);
    Probe result = probe(bond);
    lines_->erase(bond);
    result.splits = !result.splits;
    return result;
  }

  Probe probe(VertexId bond) {
    const Trace upper = trace(bond);
    const Vertex& vertex = (*lines_)[bond];
    if (upper.passes_lower) {
      // Without the bond, what lies between its corners closes on the even site.
      const Sum even = upper.before_lower - points_->upper<Sum>(vertex);
      other_ = upper.sum - even - Sum::both_corners();
      return {true, 0, even, bond};
    }
    other_ = trace(vertex.below[0]).sum;
    return {false, 1, upper.sum, bond};
  }

  /// Only for the latest probe.
  [[nodiscard]] Sum other(const Probe& /*probe*/) const { return other_; }
  [[nodiscard]] Sum loop_at(Site site) const { return trace(site).sum; }

  VertexId insert(const Gap& gap) { return lines_->insert(gap); }
  void erase(VertexId bond) { lines_->erase(bond); }

 private:
  struct Trace {
    const LoopTracer* tracer;
    VertexId start;
    Sum sum{};
    Sum before_lower{};  // up to the lower corner of `start`
    bool passes_lower = false;

    void boundary(Site site, unsigned side) {
      sum += tracer->points_->template boundary<Sum>(site, side);
    }
    void upper(VertexId bond) {
      sum += tracer->points_->template upper<Sum>((*tracer->lines_)[bond]);
    }
    void lower(VertexId bond) {
      if (bond == start) {
        before_lower = sum;
        passes_lower = true;
      }
      sum += tracer->points_->template lower<Sum>((*tracer->lines_)[bond]);
    }
  };

  [[nodiscard]] Trace trace(VertexId start) const {
    Trace result{this, start};
    walk_loop(*lines_, start, result);
    return result;
  }

  Worldlines* lines_;
  const LoopPoints* points_;
  Sum other_{};
};

}  // namespace meron
