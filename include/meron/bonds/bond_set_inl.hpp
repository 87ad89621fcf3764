/// @file
/// The checks of a bond set.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>

#include "meron/bonds/bond_set.hpp"

namespace meron {

MERON_INLINE void BondList::check() const {
  detail::require_finite("link_energy", link_energy_);
  detail::require_finite("site_energy", site_energy_);
  double scale = 0;
  for (const Bond& bond : bonds_) {
    check(bond);
    scale = std::max(scale, bond.weight);
  }
  check_hermitian(scale, -1);
  for (const Bond& bond : bonds_) {
    if (bond.link_type) check_hermitian(scale, *bond.link_type);
  }
}

MERON_INLINE void BondList::check_hermitian(double scale, int type) const {
  for (unsigned bits = 0; bits < 16; ++bits) {
    const Legs there = Legs::from_bits(bits);
    const Legs back{there.upper, there.lower};
    if (std::max({std::abs(link_element(there, 1, type) - link_element(back, 1, type)),
                  std::abs(site_element(there, 0) - site_element(back, 0)),
                  std::abs(site_element(there, 1) - site_element(back, 1))}) > 1e-12 * scale) {
      detail::refuse("the bond set is not Hermitian: it takes state ", there.lower, " to state ",
                     there.upper, " (n_a + 2 n_b) with another amplitude than back; ",
                     "add the mirror image in time of each bond");
    }
  }
}

MERON_INLINE void BondList::check(const Bond& bond) const {
  const auto refuse = [&](const auto&... why) {
    detail::refuse("the bond \"", bond.name, "\" ", why...);
  };
  if (!std::isfinite(bond.weight) || bond.weight < 0) {
    refuse("has the weight ", bond.weight,
           "; give a finite number, 0 or above, and put a minus into its sign");
  }
  if (const int type = bond.link_type.value_or(0); type < 0 || type >= max_link_types) {
    refuse("has link_type = ", type, "; give 0 to ", max_link_types - 1);
  }
  if (bond.link_type && !bond.on_plaquettes()) {
    refuse("acts on sites but has link_type = ", *bond.link_type, "; leave that out");
  }
  for (const Tie& tie : bond.ties) {
    const auto legs = static_cast<unsigned>(tie.first) | static_cast<unsigned>(tie.second);
    if (!bond.on_plaquettes() && legs % 2 != 0) {
      refuse("acts on a site but ties a leg of site b; use Leg::lower and Leg::upper");
    }
  }
  Bond unsigned_bond = bond;
  unsigned_bond.sign = {};
  bool fits = false;
  for (unsigned bits = 0; bits < 16; ++bits) {
    const Legs legs = Legs::from_bits(bits);
    if (unsigned_bond.element(legs) == 0) continue;
    fits = true;
    if (const int sign = bond.element(legs); sign != 1 && sign != -1) {
      refuse("has the sign ", sign, "; return 1 or -1");
    }
    if (fermionic && std::popcount(legs.lower) != std::popcount(legs.upper)) {
      refuse("changes the number of fermions; tie more legs, or set fermionic = false");
    }
  }
  if (!fits) refuse("has ties that contradict each other; remove one");
}

}  // namespace meron
