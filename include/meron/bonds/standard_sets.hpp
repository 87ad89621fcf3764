/// @file
/// The bond sets of the built-in models, written as a user would write them.
#pragma once

#include <cmath>
#include <vector>

#include "meron/bonds/bond_set.hpp"
#include "meron/bonds/standard_bonds.hpp"

namespace meron {

/// Spinless fermions: V/4 - B - (V - 2)/2 F per link.
struct SpinlessBonds {
  double V = 2;

  static constexpr bool fermionic = true;
  [[nodiscard]] std::vector<Bond> bonds() const {
    return {horizontal_bond(1), frozen_bond((V - 2) / 2)};
  }
  [[nodiscard]] double link_energy() const { return V / 4; }
};

/// The Heisenberg antiferromagnet with its field along x: ¼ - B/2 per link. The odd sites are
/// turned by π about z, which makes the exchange negative and the field staggered.
struct HeisenbergBonds {
  double field = 0;

  static constexpr bool fermionic = false;
  [[nodiscard]] std::vector<Bond> bonds() const {
    const int direction = field < 0 ? -1 : 1;
    return {horizontal_bond(0.5), broken_bond(site_energy(), Place::even_site, direction),
            broken_bond(site_energy(), Place::odd_site, -direction)};
  }
  [[nodiscard]] static double link_energy() { return 0.25; }
  [[nodiscard]] double site_energy() const { return std::abs(field) / 2; }
};

/// The bonds that all spin or flavour layers of a model share. On its own it is one such layer.
struct LayerBonds {
  double constant = 0;  ///< Per link.

  static constexpr bool fermionic = true;
  [[nodiscard]] static std::vector<Bond> bonds() { return {horizontal_bond(1)}; }
  [[nodiscard]] double link_energy() const { return constant; }
};

}  // namespace meron
