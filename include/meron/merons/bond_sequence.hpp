/// @file
/// A few bonds on a few sites, with the explicit sign of every way to flip their clusters.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/lattice/geometry.hpp"

namespace meron::detail {

/// A bond on a patch of a lattice, whose sites are numbered from 0. A site bond has a = b.
struct PlacedBond {
  unsigned kind;
  unsigned a;
  unsigned b;
  std::size_t eta;  ///< The index into BondKind::elements.
};

/// Bonds in time order, periodic in time. The sites' first stretches are numbered first, then those
/// above each bond, and a mask over the stretches is a cluster or holds all occupations.
class BondSequence {
 public:
  using Mask = std::uint32_t;
  static constexpr std::size_t max_sites = 6;
  static constexpr std::size_t max_bonds = 10;

  BondSequence(const BondKinds& kinds, std::span<const Site> sites)
      : kinds_(&kinds), sites_(sites) {}

  /// Finds the clusters; false if no occupations obey all ties. `bonds` must stay valid.
  bool assign(std::span<const PlacedBond> bonds) {
    bonds_ = bonds;
    clusters_.clear();
    occupations_ = 0;
    Stretches top = first_stretches();
    for (std::size_t site = 0; site < sites_.size(); ++site) clusters_.push_back(Mask{1} << site);
    auto next = static_cast<unsigned>(sites_.size());
    for (std::size_t k = 0; k < bonds.size(); ++k) {
      const PlacedBond& bond = bonds[k];
      const unsigned upper_a = next++;
      const unsigned upper_b = bond.a == bond.b ? upper_a : next++;
      legs_[k] = {top[bond.a], top[bond.b], upper_a, upper_b};
      top[bond.a] = upper_a;
      top[bond.b] = upper_b;
      for (unsigned stretch = upper_a; stretch < next; ++stretch)
        clusters_.push_back(Mask{1} << stretch);
      if (!tie_legs(k)) return false;
    }
    for (unsigned site = 0; site < sites_.size(); ++site) {
      if (!tie(site, top[site], false)) return false;
    }
    return true;
  }

  [[nodiscard]] std::size_t clusters() const { return clusters_.size(); }

  /// The sign once the clusters in the mask `flips` are flipped. A fermion's hop has the
  /// Jordan-Wigner sign of the particles between its two sites.
  [[nodiscard]] int sign(Mask flips) const {
    const Mask occupations = flipped(flips);
    Mask state = occupations & ((Mask{1} << sites_.size()) - 1);
    int sign = 1;
    for (std::size_t k = 0; k < bonds_.size(); ++k) {
      const PlacedBond& bond = bonds_[k];
      unsigned bits = 0;
      for (unsigned leg = 0; leg < 4; leg += bond.a == bond.b ? 2 : 1) {
        bits |= ((occupations >> legs_[k][leg]) & 1) << leg;
      }
      sign *= (*kinds_)[bond.kind].elements[bond.eta][bits];
      if (!kinds_->fermionic() || !Legs::from_bits(bits).hop()) continue;
      const Mask between =
          (Mask{1} << std::max(bond.a, bond.b)) - (Mask{2} << std::min(bond.a, bond.b));
      if (std::popcount(state & between) % 2 != 0) sign = -sign;
      state ^= (Mask{1} << bond.a) | (Mask{1} << bond.b);
    }
    return sign;
  }

  /// The letters of the clusters in a mask.
  [[nodiscard]] static std::string letters(Mask flips) {
    std::string text;
    for (; flips != 0; flips &= flips - 1) {
      if (!text.empty()) text += ", ";
      text += static_cast<char>('A' + std::countr_zero(flips));
    }
    return text;
  }

  /// A table of the occupation and the cluster of each stretch, with time running down.
  [[nodiscard]] std::string picture() const {
    std::size_t width = 0;
    for (const Site site : sites_)
      width = std::max({width, text_of(site).size() + 2, std::size_t{4}});
    const auto cell = [&](const std::string& text) {
      return std::string(width - text.size(), ' ') + text;
    };
    std::string text;
    Stretches top = first_stretches();
    const auto add_row = [&](const std::string& remark) {
      for (std::size_t site = 0; site < sites_.size(); ++site) {
        const Mask cluster = Mask{1} << cluster_of(top[site]);
        text += cell(concat((occupations_ >> top[site]) & 1, letters(cluster)));
      }
      text += concat("   ", remark, "\n");
    };
    for (const Site site : sites_) text += cell(text_of(site));
    text += "   site\n";
    add_row("occupation and cluster at time 0");
    for (std::size_t k = 0; k < bonds_.size(); ++k) {
      const PlacedBond& bond = bonds_[k];
      top[bond.a] = legs_[k][2];
      top[bond.b] = legs_[k][3];
      add_row(concat("after \"", kinds_->bond(bond.kind).name, "\" on ", sites_[bond.a],
                     bond.a == bond.b ? "" : concat(" - ", sites_[bond.b]),
                     bond.eta == 0 ? "" : " (hopping sign -1)"));
    }
    return text;
  }

 private:
  using Stretches = std::array<unsigned, max_sites>;
  static Stretches first_stretches() { return {0, 1, 2, 3, 4, 5}; }

  [[nodiscard]] Mask flipped(Mask flips) const {
    Mask occupations = occupations_;
    for (; flips != 0; flips &= flips - 1) {
      occupations ^= clusters_[static_cast<std::size_t>(std::countr_zero(flips))];
    }
    return occupations;
  }

  [[nodiscard]] std::size_t cluster_of(unsigned stretch) const {
    std::size_t cluster = 0;
    while (((clusters_[cluster] >> stretch) & 1) == 0) ++cluster;
    return cluster;
  }

  bool tie_legs(std::size_t k) {
    const BondKind& kind = (*kinds_)[bonds_[k].kind];
    const unsigned element = kind.first_element();
    for (unsigned leg = 0; leg < 4; leg += bonds_[k].a == bonds_[k].b ? 2 : 1) {
      const auto leader = static_cast<unsigned>(std::countr_zero(kind.group[leg]));
      const bool opposite = (((element >> leg) ^ (element >> leader)) & 1) != 0;
      if (leader != leg && !tie(legs_[k][leader], legs_[k][leg], opposite)) return false;
    }
    return true;
  }

  bool tie(unsigned first, unsigned second, bool opposite) {
    const bool obeyed =
        ((((occupations_ >> first) ^ (occupations_ >> second)) & 1) != 0) == opposite;
    const std::size_t kept = cluster_of(first);
    const std::size_t joined = cluster_of(second);
    if (kept == joined) return obeyed;
    if (!obeyed) occupations_ ^= clusters_[joined];
    clusters_[kept] |= clusters_[joined];
    clusters_.erase(clusters_.begin() + static_cast<std::ptrdiff_t>(joined));
    return true;
  }

  const BondKinds* kinds_;
  std::span<const Site> sites_;
  std::span<const PlacedBond> bonds_;
  std::array<std::array<unsigned, 4>, max_bonds> legs_{};  // the stretch at each leg of each bond
  std::vector<Mask> clusters_;
  Mask occupations_ = 0;
};

}  // namespace meron::detail
