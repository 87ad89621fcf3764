/// @file
/// The contract of a bond set, and the checked form in which the library keeps one.
#pragma once

#include <concepts>
#include <utility>
#include <vector>

#include "meron/bonds/bond.hpp"
#include "meron/lattice/graph.hpp"
#include "meron/support/compiled.hpp"
#include "meron/support/error.hpp"

namespace meron {
namespace detail {

template <class T>
concept NamesStatistics = requires(const T set) { bool{set.fermionic}; };

template <class T>
concept ListsBonds = requires(const T set) {
  { set.bonds() } -> std::convertible_to<std::vector<Bond>>;
};

/// The constants are optional, but one that has the wrong form must not be ignored.
template <class T>
concept HasUsableConstants =
    (!requires { &T::link_energy; } || requires(const T set) { 1.0 * set.link_energy(); }) &&
    (!requires { &T::site_energy; } || requires(const T set) { 1.0 * set.site_energy(); });

}  // namespace detail

/// A bond set defines H = Σ_links J (link_energy - Σ weight O) + Σ_sites (site_energy - Σ weight
/// O).
///
/// - `fermionic` is true for fermions, and false for spins or hard-core bosons.
/// - `bonds()` returns a `std::vector<Bond>`.
/// - `link_energy()` and `site_energy()` are optional, and 0 if absent.
template <class T>
concept BondSet =
    detail::NamesStatistics<T> && detail::ListsBonds<T> && detail::HasUsableConstants<T>;

/// A type with at least one part of a BondSet. Functions accept these, so that the compiler can
/// name the missing part in one message.
template <class T>
concept BondSetLike =
    detail::ListsBonds<T> || requires { &T::bonds; } || requires { &T::fermionic; };

/// A BondSet that is put together at run time, or a checked copy of another one.
class BondList {
 public:
  /// @throws InputError
  BondList(bool fermions, std::vector<Bond> bonds, double link_energy = 0, double site_energy = 0)
      : fermionic(fermions),
        bonds_(std::move(bonds)),
        link_energy_(link_energy),
        site_energy_(site_energy) {
    check();
  }

  /// @throws InputError
  template <BondSetLike Set>
  explicit BondList(const Set& set) {
    if constexpr (!detail::NamesStatistics<Set>) {
      static_assert(detail::NamesStatistics<Set>,
                    "meron: a bond set needs `static constexpr bool fermionic = true;` (or false)");
    } else if constexpr (!detail::ListsBonds<Set>) {
      static_assert(detail::ListsBonds<Set>,
                    "meron: a bond set needs `std::vector<meron::Bond> bonds() const`");
    } else if constexpr (!detail::HasUsableConstants<Set>) {
      static_assert(detail::HasUsableConstants<Set>,
                    "meron: a bond set's constants must be `double link_energy() const` and "
                    "`double site_energy() const`");
    } else {
      fermionic = set.fermionic;
      bonds_ = set.bonds();
      if constexpr (requires { set.link_energy(); }) link_energy_ = set.link_energy();
      if constexpr (requires { set.site_energy(); }) site_energy_ = set.site_energy();
      check();
    }
  }

  bool fermionic = false;
  [[nodiscard]] const std::vector<Bond>& bonds() const { return bonds_; }
  [[nodiscard]] double link_energy() const { return link_energy_; }
  [[nodiscard]] double site_energy() const { return site_energy_; }

  /// An element of a link's Hamiltonian, in one layer, for a coupling of 1 and the hopping sign
  /// `eta`.
  [[nodiscard]] double link_element(Legs legs, int eta = 1, int link_type = 0) const {
    double element = legs.diagonal() ? link_energy_ : 0;
    for (const Bond& bond : bonds_) {
      if (bond.on_link_type(link_type)) element -= bond.weight * bond.element(legs, eta);
    }
    return element;
  }

  /// An element of the Hamiltonian of a site of sublattice `side`.
  [[nodiscard]] double site_element(Legs legs, unsigned side) const {
    double element = legs.diagonal() ? site_energy_ : 0;
    for (const Bond& bond : bonds_) {
      if (bond.on_sublattice(side)) element -= bond.weight * bond.element(legs);
    }
    return element;
  }

 private:
  void check() const;

  /// The type -1 has only the bonds that act on all links.
  void check_hermitian(double scale, int type) const;

  void check(const Bond& bond) const;

  std::vector<Bond> bonds_;
  double link_energy_ = 0;
  double site_energy_ = 0;
};

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/bonds/bond_set_inl.hpp"
#endif
