/// @file
/// A bond set as bit masks, for the tracer and the updates.
///
/// The sign σ of a cluster's flip is a product of local factors and, for fermions, one more factor
/// per loop. Every bond that conserves fermions is a vertical, horizontal or crossed pairing of its
/// legs, perhaps with the two pairs glued together. Each loop of these pairings gives -1, and so do
/// each time boundary and each lower corner, if crossed bonds have -1 as their doubly filled
/// element. All other signs of a bond's elements, η included, must factorise over its tied groups.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "meron/bonds/bond_set.hpp"
#include "meron/bonds/standard_bonds.hpp"

namespace meron::detail {

/// Legs are numbered as in Leg, and a set of legs is a mask. A site bond has the legs of side 0 or
/// those of side 1, by its sublattice; its elements are always listed as for side 0.
struct BondKind {
  /// Leg l is paired with leg l ^ pairing.
  static constexpr unsigned horizontal = 1;
  static constexpr unsigned vertical = 2;
  static constexpr unsigned crossed = 3;

  /// By η (0 for +1, 1 for -1) and Legs::bits.
  std::array<std::array<std::int8_t, 16>, 2> elements{};
  std::array<std::uint8_t, 4> group{};  ///< The legs tied to each leg, itself included.
  /// By η: the legs that give σ a factor -1, one for each group that does.
  std::array<std::uint8_t, 2> minus{};
  std::array<bool, 2> factorises{};  ///< By η: whether `minus` describes the signs.
  unsigned pairing = vertical;       ///< Fermions only.

  BondKind(const Bond& bond, bool fermionic) {
    for (unsigned bits = 0; bits < 16; ++bits) {
      elements[0][bits] = static_cast<std::int8_t>(bond.element(Legs::from_bits(bits), 1));
      elements[1][bits] = static_cast<std::int8_t>(bond.element(Legs::from_bits(bits), -1));
    }
    find_groups();
    if (fermionic && bond.on_plaquettes()) find_pairing();
    for (std::size_t eta = 0; eta < 2; ++eta) find_flip_signs(eta, bond.on_plaquettes());
    if (!bond.on_plaquettes()) copy_to_side_1();
  }

  [[nodiscard]] bool fits(unsigned bits) const { return elements[0][bits] != 0; }
  /// The occupations of some element.
  [[nodiscard]] unsigned first_element() const {
    unsigned bits = 0;
    while (!fits(bits)) ++bits;
    return bits;
  }
  /// The first leg of each group among `legs`.
  [[nodiscard]] unsigned leaders(unsigned legs) const {
    unsigned result = 0;
    for (unsigned leg = 0; leg < 4; ++leg) result |= 1U << std::countr_zero(group[leg]);
    return result & legs;
  }

 private:
  /// Two legs are tied if no element flips one of them alone.
  void find_groups() {
    const unsigned base = first_element();
    group.fill(15);
    for (unsigned flip = 0; flip < 16; ++flip) {
      if (!fits(base ^ flip)) continue;
      for (unsigned leg = 0; leg < 4; ++leg) {
        group[leg] &= static_cast<std::uint8_t>(((flip >> leg) & 1) != 0 ? flip : ~flip);
      }
    }
  }

  void find_pairing() {
    if (group[0] == 0b0011) pairing = horizontal;
    if (group[0] == 0b1001) pairing = crossed;
    if (group[0] == 0b1111 && Legs::from_bits(first_element()).hop()) pairing = horizontal;
  }

  void find_flip_signs(std::size_t eta, bool plaquette) {
    const auto sign = [&](unsigned bits) {
      return elements[eta][bits] * (pairing == crossed && bits == 15 ? -1 : 1);
    };
    const unsigned base = first_element();
    const unsigned heads = leaders(plaquette ? 0b1111 : 0b0101);
    unsigned legs = 0;
    for (unsigned leg = 0; leg < 4; ++leg) {
      if (((heads >> leg) & 1) != 0 && sign(base ^ group[leg]) != sign(base)) legs |= 1U << leg;
    }
    factorises[eta] = true;
    for (unsigned flip = 0; flip < 16; ++flip) {
      const int expected = std::popcount(flip & legs) % 2 == 0 ? sign(base) : -sign(base);
      if (fits(base ^ flip) && sign(base ^ flip) != expected) factorises[eta] = false;
    }
    minus[eta] = static_cast<std::uint8_t>(legs ^ (pairing == horizontal ? 1 : 0));
  }

  void copy_to_side_1() {
    group[1] = static_cast<std::uint8_t>(group[0] << 1);
    group[3] = static_cast<std::uint8_t>(group[2] << 1);
    for (std::uint8_t& legs : minus) legs = static_cast<std::uint8_t>(legs * 3);
  }
};

/// Where bonds can be: on the plaquettes of one type of link, or on the sites of one sublattice.
struct Spot {
  Place place;
  int link_type;

  // NOLINTNEXTLINE(google-explicit-constructor): most places need no type
  Spot(Place where, int type = 0) : place(where), link_type(type) {}
};

inline Place site_place(unsigned side) { return side == 0 ? Place::even_site : Place::odd_site; }

/// The kinds of a set, in its order, and those of an empty place and of a time boundary.
class BondKinds {
 public:
  explicit BondKinds(BondList set, int layers = 1)
      : set_(std::move(set)),
        layers_(layers),
        vertical_(vertical_bond(), set_.fermionic),
        solid_(solid_bond(), set_.fermionic),
        boundary_(solid_) {
    for (const Bond& bond : set_.bonds()) {
      kinds_.emplace_back(bond, set_.fermionic);
      typed_ = typed_ || bond.link_type.has_value();
    }
    if (set_.fermionic) boundary_.minus.fill(0b0011);
  }

  [[nodiscard]] const BondList& set() const { return set_; }
  [[nodiscard]] bool fermionic() const { return set_.fermionic; }
  [[nodiscard]] int layers() const { return layers_; }  ///< That share each bond.
  [[nodiscard]] unsigned size() const { return static_cast<unsigned>(kinds_.size()); }
  [[nodiscard]] const Bond& bond(unsigned kind) const { return set_.bonds()[kind]; }
  [[nodiscard]] const BondKind& operator[](unsigned kind) const { return kinds_[kind]; }
  [[nodiscard]] const BondKind& identity(bool plaquette) const {
    return plaquette ? vertical_ : solid_;
  }
  [[nodiscard]] const BondKind& boundary() const { return boundary_; }

  [[nodiscard]] bool acts_at(unsigned kind, Spot spot) const {
    if (spot.place == Place::plaquette) return bond(kind).on_link_type(spot.link_type);
    return bond(kind).on_sublattice(spot.place == Place::even_site ? 0 : 1);
  }

  /// The kinds that act there, but for those that only shift the energy.
  [[nodiscard]] std::vector<unsigned> listed_at(Spot spot) const {
    std::vector<unsigned> result;
    for (unsigned kind = 0; kind < size(); ++kind) {
      if (acts_at(kind, spot) && !is_identity(kind)) result.push_back(kind);
    }
    return result;
  }
  /// Those of them that have a weight.
  [[nodiscard]] std::vector<unsigned> occurring_at(Spot spot) const {
    std::vector<unsigned> result = listed_at(spot);
    std::erase_if(result, [this](unsigned kind) { return bond(kind).weight == 0; });
    return result;
  }

  /// The link's type if some bond depends on types, else 0.
  [[nodiscard]] int type_of(const Link& link) const { return typed_ ? link.type : 0; }

  /// A listed vertical or solid bond only shifts the energy.
  [[nodiscard]] bool is_identity(unsigned kind) const {
    return kinds_[kind].elements == identity(bond(kind).on_plaquettes()).elements;
  }

  /// Whether every bond of positive weight conserves the number of particles.
  [[nodiscard]] bool conserves_particles() const {
    for (unsigned bits = 0; bits < 16; ++bits) {
      const Legs legs = Legs::from_bits(bits);
      if (std::popcount(legs.lower) == std::popcount(legs.upper)) continue;
      for (unsigned kind = 0; kind < size(); ++kind) {
        if (bond(kind).weight > 0 && kinds_[kind].fits(bits)) return false;
      }
    }
    return true;
  }

 private:
  BondList set_;
  int layers_;
  bool typed_ = false;
  std::vector<BondKind> kinds_;
  BondKind vertical_;
  BondKind solid_;
  BondKind boundary_;
};

/// Even sites, odd sites, then each type of link that the graph has and the bonds tell apart.
inline std::vector<Spot> spots_of(const BondKinds& kinds, const Graph& graph) {
  std::array<bool, max_link_types> present{graph.links().empty()};
  for (const Link& link : graph.links()) present[static_cast<unsigned>(kinds.type_of(link))] = true;
  std::vector<Spot> spots{Place::even_site, Place::odd_site};
  for (int type = 0; type < max_link_types; ++type) {
    if (present[static_cast<unsigned>(type)]) spots.emplace_back(Place::plaquette, type);
  }
  return spots;
}

/// Whether some link has the hopping sign -1.
inline bool is_twisted(const Graph& graph) {
  return std::ranges::any_of(graph.links(), [](const Link& link) { return link.sign < 0; });
}

}  // namespace meron::detail
