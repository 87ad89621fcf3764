/// @file
/// Which models have a meaning on a graph that is not bipartite.
#pragma once

#include <algorithm>
#include <cmath>
#include <string_view>

#include "meron/bonds/bond_kinds.hpp"

namespace meron::detail {

/// Whether a link's term of H stays the same if its two sites change places.
inline bool is_symmetric_in_sites(const BondList& set, int link_type) {
  double scale = std::abs(set.link_energy());
  for (const Bond& bond : set.bonds()) scale = std::max(scale, bond.weight);
  for (unsigned bits = 0; bits < 16; ++bits) {
    const unsigned mirrored = ((bits & 0b0101) << 1) | ((bits >> 1) & 0b0101);
    const double change = set.link_element(Legs::from_bits(bits), 1, link_type) -
                          set.link_element(Legs::from_bits(mirrored), 1, link_type);
    if (std::abs(change) > 1e-12 * scale) return false;
  }
  return true;
}

/// Without sublattices, only one layer of bosons is taken, and nothing in it may tell even sites
/// from odd ones. Link::a is then just the site that was named first.
/// @throws InputError
inline void check_without_sublattices(std::string_view name, const BondList& set, int layers,
                                      const Graph& graph) {
  if (graph.bipartite()) return;
  if (set.fermionic || layers > 1) {
    graph.require_bipartite(
        concat(name, ", with its ", set.fermionic ? "fermions," : "several layers,"),
        "change the lattice, since only one layer of bosons or spins runs on any graph");
  }
  for (const Bond& bond : set.bonds()) {
    if (bond.place != Place::even_site && bond.place != Place::odd_site) continue;
    graph.require_bipartite(concat("the bond \"", bond.name, "\" on the ",
                                   bond.place == Place::even_site ? "even" : "odd", " sites"),
                            "put it on all sites");
  }
  for (const Spot spot : spots_of(BondKinds(set), graph)) {
    if (spot.place != Place::plaquette || is_symmetric_in_sites(set, spot.link_type)) continue;
    graph.require_bipartite("a bond set that treats the two sites of a link differently",
                            "add the mirror image of each bond, with a and b exchanged");
  }
}

}  // namespace meron::detail
