/// @file
/// A control variate for the staggered susceptibility of the loop algorithm without a field.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "meron/clusters/loop_labels.hpp"
#include "meron/description/loop_model.hpp"
#include "meron/support/random.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// Most of the noise of Σ S² comes from how the long loops happen to share their total length. That
/// also decides whether two stretches side by side are on the same long loop or on two.
///
/// A bond of rate r that joins two loops halves their weight. So the mean number of bonds whose
/// removal leaves two long loops equals (r/2) ∫dτ over all contacts between two long loops. This
/// returns the difference, from a sample of the even sites. Its mean is 0, and it falls as Σ S²
/// rises. It holds in continuous time for loops that all weigh 2.
inline double contact_control(Worldlines& lines, const LoopLabels& labels, const LoopModel& model,
                              Random& random) {
  constexpr int sampled_sites = 300;
  constexpr double long_share = 0.01;  // of all world lines

  const Graph& graph = lines.graph();
  const TimeAxis& time = lines.time();
  const double long_length = long_share * graph.sites() * time.period();
  const auto is_long = [&](VertexId id) { return labels.loop_length(id) > long_length; };
  double contacts = 0;
  int cuts = 0;
  for (int sample = 0; sample < sampled_sites; ++sample) {
    const Site site = random.below(graph.sites());
    if (graph.sublattice(site) != 0) continue;
    for (const Neighbour& neighbour : graph.neighbours(site)) {
      const Tick tick = random.below(time.period());
      const VertexId even = lines.find(site, 0, tick);
      const VertexId odd = lines.find(neighbour.site, 1, tick);
      const bool touch = is_long(even) && is_long(odd) && labels.loop(even) != labels.loop(odd);
      if (touch) contacts += model.rate(graph.links()[neighbour.link]);
    }
    for (VertexId below = site, bond{}; (bond = lines[below].above[0]) != site; below = bond) {
      const double piece = std::abs(labels.origin(bond) - labels.origin(below));
      const double shorter = std::min(piece, labels.loop_length(bond) - piece);
      cuts += static_cast<int>(labels.loop(bond) == labels.loop(below)) *
              static_cast<int>(shorter > long_length);
    }
  }
  return ((contacts * time.beta() / 2) - cuts) / sampled_sites;
}

}  // namespace meron::detail
