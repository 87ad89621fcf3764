/// @file
/// Plain tracing of the loops of a configuration that has only horizontal bonds.
#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "meron/clusters/cluster.hpp"
#include "meron/clusters/loop_sum.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron {

/// Goes once round the loop through a time boundary, or through a bond's upper corner: up on even
/// sites, down on odd ones. In that order it calls those of these members that the visitor has:
/// `boundary(site, side)`, `upper(bond)`, `lower(bond)` and `stretch(id, side)`.
/// It goes straight through the bonds for which `passes(id)`.
template <class Visitor, class Passes>
void walk_loop(const Worldlines& lines, VertexId start, Visitor&& visitor, Passes passes) {
  const Site sites = lines.graph().sites();
  const auto stretch = [&](VertexId id, unsigned side) {
    if constexpr (requires { visitor.stretch(id, side); }) visitor.stretch(id, side);
  };
  const auto boundary = [&](Site site, unsigned side) {
    if constexpr (requires { visitor.boundary(site, side); }) visitor.boundary(site, side);
  };
  VertexId id = start;
  bool odd_boundary = start < sites && lines.graph().sublattice(start) == 1;
  do {
    if (odd_boundary) {
      boundary(id, 1);
    } else {
      if (id < sites) {
        boundary(id, 0);
      } else if constexpr (requires { visitor.upper(id); }) {
        visitor.upper(id);
      }
      do {
        stretch(id, 0);
        id = lines[id].above[0];
      } while (passes(id));
      if (id < sites) continue;
      if constexpr (requires { visitor.lower(id); }) visitor.lower(id);
    }
    do {
      id = lines[id].below[1];
      stretch(id, 1);
    } while (passes(id));
    odd_boundary = id < sites;
  } while (id != start);
}

/// The same where all bonds are horizontal.
template <class Visitor>
void walk_loop(const Worldlines& lines, VertexId start, Visitor&& visitor) {
  walk_loop(lines, start, visitor, [](VertexId) { return false; });
}

namespace detail {

/// A visitor for walk_loop.
template <class Sum>
struct LoopAdder {
  const Worldlines* lines;
  const LoopPoints* points;
  Sum sum{};
  void boundary(Site site, unsigned side) { sum += points->boundary<Sum>(site, side); }
  void lower(VertexId bond) { sum += points->lower<Sum>((*lines)[bond]); }
  void upper(VertexId bond) { sum += points->upper<Sum>((*lines)[bond]); }
};

/// The sum of the loop through a site at τ = 0⁺, and that of its points from there to a stretch on
/// it.
template <class Sum>
std::array<Sum, 2> cut_loop(const Worldlines& lines, const LoopPoints& points, Site site,
                            VertexId stretch, unsigned side) {
  struct Cutter : LoopAdder<Sum> {
    std::pair<VertexId, unsigned> end;
    Sum arc{};
    void stretch(VertexId id, unsigned of_side) {
      if (end == std::pair(id, of_side)) arc = this->sum;
    }
  } cutter{{&lines, &points}, {stretch, side}};
  walk_loop(lines, site, cutter);
  if (lines.graph().sublattice(site) == 0) cutter.arc -= points.boundary<Sum>(site, 0);
  return {cutter.sum, cutter.arc};
}

}  // namespace detail

/// The sum of the points of the loop through `start`.
template <class Sum>
Sum sum_loop(const Worldlines& lines, const LoopPoints& points, VertexId start) {
  detail::LoopAdder<Sum> adder{&lines, &points};
  walk_loop(lines, start, adder);
  return adder.sum;
}

/// A visitor for walk_loop that sums up a loop, oriented with q = +1 on the even sites.
class LoopTally {
 public:
  using Sum = LoopSum<true>;

  /// `slice` is storage for the loop's points at τ = 0.
  LoopTally(const Worldlines& lines, const LoopPoints& points, std::vector<SlicePoint>& slice)
      : lines_(&lines), points_(&points), slice_(&slice) {
    slice.clear();
  }

  void boundary(Site site, unsigned side) {
    const int q = side == 0 ? 1 : -1;
    sum_ += points_->boundary<Sum>(site, side);
    temporal_winding_ += q;
    slice_->push_back({site, q});
  }
  void lower(VertexId bond) {
    sum_ += points_->lower<Sum>((*lines_)[bond]);
    wind(bond, 1);
  }
  void upper(VertexId bond) {
    sum_ += points_->upper<Sum>((*lines_)[bond]);
    wind(bond, -1);
  }

  [[nodiscard]] const Sum& sum() const { return sum_; }

  [[nodiscard]] const std::array<int, max_axes>& winding() const { return winding_; }
  [[nodiscard]] int temporal_winding() const { return temporal_winding_; }
  /// If not, all spatial windings are 0.
  [[nodiscard]] bool crosses() const { return crosses_; }

  /// The loop, but for its FlipSums.
  [[nodiscard]] Cluster cluster() const {
    const double length = static_cast<double>(sum_.length()) * lines_->time().tick_length();
    return {.length = length,
            .charge = static_cast<double>(temporal_winding_),
            .staggered = length,
            .field = static_cast<double>(sum_.field()) * points_->field_unit(),
            .winding = winding_,
            .sign = sum_.sign(),
            .slice = *slice_};
  }

 private:
  void wind(VertexId bond, int direction) {
    const std::uint32_t link = (*lines_)[bond].link();
    if (!points_->crosses(link)) [[likely]] {
      return;
    }
    crosses_ = true;
    const auto& crossing = lines_->graph().links()[link].crossing;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      winding_[axis] += direction * crossing[axis];
    }
  }

  const Worldlines* lines_;
  const LoopPoints* points_;
  std::vector<SlicePoint>* slice_;
  Sum sum_;
  int temporal_winding_ = 0;
  bool crosses_ = false;
  std::array<int, max_axes> winding_{};
};

}  // namespace meron
