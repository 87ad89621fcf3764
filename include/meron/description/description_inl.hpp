/// @file
/// Copies what a Description needs of a model.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/description/description.hpp"
#include "meron/description/odd_cycles.hpp"

namespace meron::detail {

/// A copy in which a table replaces each bond's `sign`, which may refer to the model.
inline BondList with_tabulated_signs(const BondList& set) {
  std::vector<Bond> bonds = set.bonds();
  for (Bond& bond : bonds) {
    unsigned negative = 0;
    for (unsigned bits = 0; bits < 16; ++bits) {
      if (bond.element(Legs::from_bits(bits)) < 0) negative |= 1U << bits;
    }
    bond.sign = [negative](Legs legs) { return ((negative >> legs.bits()) & 1) != 0 ? -1 : 1; };
  }
  return {set.fermionic, std::move(bonds), set.link_energy(), set.site_energy()};
}

MERON_INLINE Description description_of(std::string_view name, const BondList& set, int layers,
                                        const OnSiteEnergy& energy, const Graph& graph) {
  check_without_sublattices(name, set, layers, graph);
  return {.name = std::string(name),
          .set = with_tabulated_signs(set),
          .energies = std::make_shared<const SiteEnergies>(graph, layers, energy)};
}

}  // namespace meron::detail
