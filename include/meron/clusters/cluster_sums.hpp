/// @file
/// What estimators know about a cluster of any bond set, from the list of its stretches.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "meron/clusters/cluster.hpp"
#include "meron/clusters/cluster_tracer.hpp"
#include "meron/clusters/segments.hpp"

namespace meron::detail {

/// In discrete time, integrals are sums over the middles of the slices. This moves a tick to the
/// start of the first slice whose middle lies above it.
inline Tick slice_start(const TimeAxis& time, Tick tick) {
  const Tick grain = time.slice_ticks();
  return (tick + (grain - 1 - (grain / 4))) & ~(grain - 1);
}

class ClusterSums {
 public:
  ClusterSums(const Graph& graph, bool lists_segments)
      : lists_segments_(lists_segments), bipartite_(graph.bipartite()) {
    for (const Link& link : graph.links()) crosses_.push_back(link.crosses() ? 1 : 0);
    if (crosses_.empty()) crosses_.push_back(0);  // all other vertices name link 0
  }

  /// The cluster with the charges `charge(stretch)` = ±1, but for its sign, field and FlipSums.
  /// Its slice and its segments are valid until the next call.
  template <class Charge>
  Cluster operator()(const Worldlines& lines, std::span<const Stretch> stretches, Charge charge) {
    const TimeAxis& time = lines.time();
    const auto rounded = [&time](Tick tick) { return slice_start(time, tick); };
    Cluster cluster;
    slice_.clear();
    segments_.clear();
    std::int64_t length = 0;
    std::array<std::int64_t, 2> charges{};
    for (const Stretch stretch : stretches) {
      const unsigned side = stretch & 1;
      const Vertex& lower = lines[stretch / 2];
      const int q = charge(stretch);
      const std::int64_t ticks = rounded(lines.end_tick(stretch / 2, side)) - rounded(lower.tick);
      length += ticks;
      charges[side] += q * ticks;
      if (lower.is_boundary()) slice_.push_back({lower.site[0], q});
      if (lists_segments_) segments_.push_back(segment_above(lines, stretch / 2, side, q));
      // A bond moves (q_upper - q_lower)/2 particles to its site b. The rare test comes first.
      const Vertex& upper = lines[lower.above[side]];
      if (crosses_[lower.link()] != 0 && side == 1) wind(cluster, lines, lower, q);
      if (crosses_[upper.link()] != 0 && lines.side_above(lower, side) == 1)
        wind(cluster, lines, upper, -q);
    }
    cluster.length = static_cast<double>(length) * time.tick_length();
    cluster.charge = static_cast<double>(charges[0] + charges[1]) / time.period();
    cluster.staggered = static_cast<double>(charges[0] - charges[1]) * time.tick_length();
    if (!bipartite_) cluster.staggered = std::numeric_limits<double>::quiet_NaN();
    cluster.slice = slice_;
    cluster.segments = segments_;
    return cluster;
  }

 private:
  static void wind(Cluster& cluster, const Worldlines& lines, const Vertex& bond, int amount) {
    if (!bond.is_plaquette()) return;
    const auto& crossing = lines.graph().links()[bond.link()].crossing;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      cluster.winding[axis] += amount * crossing[axis];
    }
  }

  bool lists_segments_;
  bool bipartite_;
  std::vector<Segment> segments_;
  std::vector<std::uint8_t> crosses_;
  std::vector<SlicePoint> slice_;
};

}  // namespace meron::detail
