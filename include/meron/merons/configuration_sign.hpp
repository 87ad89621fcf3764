/// @file
/// The sign of a configuration of any bond set, straight from its world lines.
#pragma once

#include <cstddef>
#include <vector>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/worldlines/bond_weights.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// The site at which the particle that starts on `site` at τ = 0 arrives at τ = β.
inline Site follow_particle(const Worldlines& lines, Site site) {
  unsigned side = lines.graph().sublattice(site);
  VertexId id = lines[site].above[side];
  for (; !lines[id].is_boundary(); id = lines[id].above[side]) {
    if (!lines[id].occupied(side)) side ^= 1;
  }
  return id;
}

/// The sign of the permutation of the particles, whose number must be conserved.
inline int permutation_sign(const Worldlines& lines) {
  std::vector<bool> seen(lines.graph().sites());
  int sign = 1;
  for (Site start = 0; start < seen.size(); ++start) {
    if (seen[start] || !lines[start].occupied(lines.graph().sublattice(start))) continue;
    for (Site site = follow_particle(lines, start); site != start;) {
      seen[site] = true;
      sign = -sign;
      site = follow_particle(lines, site);
    }
  }
  return sign;
}

/// The product of the bonds' elements and, for fermions, of the permutation's sign.
inline int configuration_sign(const Worldlines& lines, const BondKinds& kinds) {
  int sign = kinds.fermionic() ? permutation_sign(lines) : 1;
  for (VertexId id = lines.graph().sites(); id < lines.id_bound(); ++id) {
    if (!lines.in_use(id)) continue;
    const Vertex& bond = lines[id];
    const std::size_t eta = bond.is_plaquette() ? eta_index(lines.graph().links()[bond.link()]) : 0;
    sign *= kinds[bond.kind()].elements[eta][leg_bits(lines, bond)];
  }
  return sign;
}

}  // namespace meron::detail
