/// @file
/// The weights of a link's elements that conserve particles, summed over the kinds of bond.
#pragma once

#include <array>

#include "meron/bonds/bond_kinds.hpp"

namespace meron::detail {

/// Without signs and without the link's coupling. Bonds that conserve particles have no others.
struct LinkElements {
  double opposite = 0;  ///< Diagonal, with opposite occupations.
  double alike = 0;     ///< Diagonal, with equal ones.
  double hop = 0;
};

/// By Link::type.
using LinkTable = std::array<LinkElements, max_link_types>;

inline LinkTable link_elements(const BondKinds& kinds) {
  LinkTable table{};
  for (int type = 0; type < max_link_types; ++type) {
    LinkElements& sums = table[static_cast<unsigned>(type)];
    for (const unsigned kind : kinds.occurring_at({Place::plaquette, type})) {
      const auto weight = [&](Legs legs) {
        return kinds[kind].fits(legs.bits()) ? kinds.bond(kind).weight : 0;
      };
      sums.opposite += weight({1, 1});
      sums.alike += weight({0, 0});
      sums.hop += weight({1, 2});
    }
  }
  return table;
}

}  // namespace meron::detail
