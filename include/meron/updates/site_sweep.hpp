/// @file
/// The sweep over the places for site bonds. It keeps balance as the sweep over plaquettes does.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "meron/support/random.hpp"
#include "meron/worldlines/bond_weights.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// Visits one site's places in time order. `weight` is a bond's rate or its weight against a solid
/// bond.
/// The rule has `try_insert(site, tick, below, odds)` and a BondRule's `try_erase(bond, odds)`.
template <class Rule>
void sweep_site_bonds(Worldlines& lines, Random& random, Rule& rule, Site site, double weight) {
  const TimeAxis& time = lines.time();
  if (weight < 1e-200) return;
  const double odds = time.discrete() ? weight / -std::expm1(-weight) : 1;
  const double spacing = 1 / (time.discrete() ? weight : weight * time.tick_length());
  double position = 0;
  const auto next_candidate = [&] {
    const double distance = random.exponential() * spacing;
    if (!time.discrete())
      return static_cast<Tick>(std::min<double>(position += distance, time.period()));
    position += std::floor(distance);
    if (position >= site_places(time)) return time.period();
    return site_place_tick(time, static_cast<std::uint32_t>(position++));
  };

  unsigned side = lines.graph().side(site);
  Tick candidate = next_candidate();
  Tick visited = 0;  // no place gets two steps
  for (VertexId below = site;;) {
    side = lines.side_at(below, site, side);
    const VertexId next = lines[below].above[side];
    const Tick end = lines.end_tick(below, side);
    for (; candidate < end; candidate = next_candidate()) {
      if (candidate <= visited) continue;
      visited = candidate;
      if (!rule.try_insert(site, candidate, below, odds)) continue;
      below = lines[below].above[side];
      side = lines.side_at(below, site, side);
    }
    if (next == site) return;
    visited = end;
    if (lines[next].is_plaquette() || !rule.try_erase(next, odds)) below = next;
  }
}

}  // namespace meron::detail
