/// @file
/// Pieces of loops, with the extremes of the field along them that a bridge's weight needs.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "meron/clusters/loop_sum.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// The field φ accumulated along a path from 0, in the units of LoopSum::field.
struct Arc {
  using Sum = LoopSum<true>;

  Sum sum;  ///< Of the points passed.
  std::int64_t end = 0;
  std::int64_t high = 0;
  std::int64_t low = 0;
  std::int64_t rise = 0;  ///< The largest φ(y) - φ(x) with x before y.
  std::int64_t fall = 0;  ///< The largest φ(x) - φ(y) with x before y.

  /// Goes up a stretch of an even site, or down one of an odd site.
  void follow(const Worldlines& lines, const LoopPoints& points, VertexId id, unsigned side) {
    const Site site = lines[id].site[side];
    const std::int64_t step =
        points.potential(site, lines.end_tick(id, side)) - points.potential(site, lines[id].tick);
    end += side == 0 ? step : -step;
    high = std::max(high, end);
    low = std::min(low, end);
    rise = std::max(rise, end - low);
    fall = std::max(fall, high - end);
  }

  void append(const Arc& next) {
    sum += next.sum;
    rise = std::max({rise, next.rise, end + next.high - low});
    fall = std::max({fall, next.fall, high - end - next.low});
    high = std::max(high, end + next.high);
    low = std::min(low, end + next.low);
    end += next.end;
  }

  /// For a closed loop: the largest |Φ_n - Φ_m| over all cuts into two arcs n and m.
  [[nodiscard]] std::int64_t largest_difference() const {
    return std::max((2 * rise) - end, (2 * fall) + end);
  }
};

/// Traces the two arcs that leave a bond of one even site, the centre. While only the centre's
/// bonds change, an excursion beyond its neighbours stays the same and is traced only once.
class ArcTracer {
 public:
  struct Path {
    Arc arc;          ///< Without the corners at its ends.
    VertexId end;     ///< The bond at which it ends.
    bool from_above;  ///< Whether it ends at that bond's upper corner.
  };

  ArcTracer(const Worldlines& lines, const LoopPoints& points)
      : lines_(&lines), points_(&points), centre_near_(lines.graph().sites(), ~Site{0}) {}

  void set_centre(Site centre) {
    centre_ = centre;
    for (const Neighbour& neighbour : lines_->graph().neighbours(centre)) {
      centre_near_[neighbour.site] = centre;
    }
    excursions_.clear();
  }

  /// From the bond's lower corner and from its upper one, until each comes back to the bond.
  std::array<Path, 2> paths(VertexId bond) {
    return {trace<true>((*lines_)[bond].below[1], 1, bond), trace<true>(bond, 0, bond)};
  }

 private:
  struct Excursion {
    VertexId start;
    Path path;
  };

  /// Near the centre it runs until `bond`; on an excursion, until it reaches a neighbour again.
  template <bool Near>
  Path trace(VertexId id, unsigned side, VertexId bond) {
    using Sum = Arc::Sum;
    const Worldlines& lines = *lines_;
    for (Arc arc;;) {
      arc.follow(lines, *points_, id, side);
      VertexId end = side == 0 ? lines[id].above[0] : id;
      if (lines[end].is_boundary()) {
        arc.sum += points_->boundary<Sum>(end, side);
        id = side == 0 ? end : lines[end].below[1];
        continue;
      }
      if (Near ? end == bond : side == 0 && centre_near_[lines[end].site[1]] == centre_) {
        return {arc, end, side == 1};
      }
      if (side == 1) {
        arc.sum += points_->upper<Sum>(lines[end]);
        side = 0;
        if (!Near || lines[end].site[0] == centre_) continue;
        if constexpr (Near) {
          const Path& away = excursion(end);
          arc.append(away.arc);
          end = away.end;
        }
      }
      arc.sum += points_->lower<Sum>(lines[end]);
      id = lines[end].below[1];
      side = 1;
    }
  }

  const Path& excursion(VertexId start) {
    if (start >= slot_.size()) slot_.resize(lines_->id_bound());
    std::uint32_t& slot = slot_[start];
    if (slot >= excursions_.size() || excursions_[slot].start != start) {
      slot = static_cast<std::uint32_t>(excursions_.size());
      excursions_.push_back({start, trace<false>(start, 0, start)});
    }
    return excursions_[slot].path;
  }

  const Worldlines* lines_;
  const LoopPoints* points_;
  Site centre_ = 0;
  std::vector<Site> centre_near_;  // per odd site: the latest centre next to it
  std::vector<Excursion> excursions_;
  std::vector<std::uint32_t> slot_;  // per vertex: where its excursion may be
};

}  // namespace meron::detail
