/// @file
/// A bond: which legs it ties, alike or opposite, and with what weight and sign.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace meron {

/// The corners of a plaquette: its even site a and its odd site b, before and after the bond.
/// A site bond has only `lower` and `upper`.
enum class Leg : std::uint8_t {
  lower_a = 0,
  lower_b = 1,
  upper_a = 2,
  upper_b = 3,
  lower = lower_a,
  upper = upper_a,
};

/// The occupations of a bond's legs. A state of two sites has the number n_a + 2 n_b.
struct Legs {
  unsigned lower = 0;  ///< The state before the bond: a matrix's column.
  unsigned upper = 0;  ///< The state after the bond: a matrix's row.

  /// One bit per Leg.
  [[nodiscard]] static constexpr Legs from_bits(unsigned bits) { return {bits & 3, bits >> 2}; }
  [[nodiscard]] constexpr unsigned bits() const { return lower | (upper << 2); }

  /// Whether the leg is occupied.
  [[nodiscard]] constexpr bool operator[](Leg leg) const {
    return ((bits() >> static_cast<unsigned>(leg)) & 1) != 0;
  }
  [[nodiscard]] constexpr bool diagonal() const { return lower == upper; }
  /// Whether a particle moves from one site to the other.
  [[nodiscard]] constexpr bool hop() const { return lower * upper == 2; }
};

/// Two legs that belong to one cluster.
struct Tie {
  Leg first;
  Leg second;
  bool alike;  ///< Whether their occupations are equal or opposite.
};

constexpr Tie alike(Leg first, Leg second) { return {first, second, true}; }
constexpr Tie opposite(Leg first, Leg second) { return {first, second, false}; }

/// Where a bond acts: on the plaquettes of every link, or on sites.
enum class Place : std::uint8_t { plaquette, site, even_site, odd_site };

/// A kind of bond. It adds -weight × O to the Hamiltonian of each link (times the link's coupling)
/// or site, where O has the element ±1 for all occupations that obey the ties, and 0 for the rest.
///
/// Fermionic elements refer to the states (c†_a)^n_a (c†_b)^n_b |0⟩. The sign from permuting world
/// lines comes on top, and so does the link's sign η for a hop.
struct Bond {
  std::string name;
  std::vector<Tie> ties;
  double weight = 1;                ///< The rate in imaginary time; 0 or above.
  std::function<int(Legs)> sign{};  ///< +1 or -1 for each element; +1 if empty.
  Place place = Place::plaquette;
  std::optional<int> link_type{};  ///< It acts only on links of this type; on all if empty.

  [[nodiscard]] bool on_plaquettes() const { return place == Place::plaquette; }
  [[nodiscard]] bool on_link_type(int type) const {
    return on_plaquettes() && link_type.value_or(type) == type;
  }
  /// Whether this is a site bond of sublattice 0 (even) or 1 (odd).
  [[nodiscard]] bool on_sublattice(unsigned side) const {
    return place == Place::site || place == (side == 0 ? Place::even_site : Place::odd_site);
  }
  /// The size of its matrix: 4 or 2.
  [[nodiscard]] unsigned states() const { return on_plaquettes() ? 4 : 2; }

  /// ⟨upper|O|lower⟩ on a link with the hopping sign `eta`.
  [[nodiscard]] int element(Legs legs, int eta = 1) const {
    if (legs.lower >= states() || legs.upper >= states()) return 0;
    for (const Tie& tie : ties) {
      if ((legs[tie.first] == legs[tie.second]) != tie.alike) return 0;
    }
    return (sign ? sign(legs) : 1) * (legs.hop() ? eta : 1);
  }
};

/// The same bond on the links of one type only.
inline Bond on_links(int type, Bond bond) {
  bond.link_type = type;
  return bond;
}

}  // namespace meron
