/// @file
/// The paper's two conditions for cancelling merons, checked by enumeration on small lattices.
#pragma once

#include <cstddef>
#include <cstdint>
#include <ostream>
#include <string>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/support/compiled.hpp"

namespace meron {

/// The verdict on a bond set. It converts to true if no counter-example was found.
struct MeronCheck {
  enum class Failure : std::uint8_t {
    none,
    dependent_flips,   ///< Condition 1: a flip's sign must not depend on the other flips.
    uncancelled_sign,  ///< Condition 2: all negative weight must cancel.
  };

  Failure failure = Failure::none;
  std::string counter_example{};     ///< What fails, and a table of the configuration.
  std::uint64_t configurations = 0;  ///< How many signs were computed.
  /// Every sequence of up to this many bonds passed on every patch.
  std::size_t bonds = 10;

  explicit operator bool() const { return failure == Failure::none; }
};

inline std::ostream& operator<<(std::ostream& out, const MeronCheck& check) {
  if (!check) return out << check.counter_example;
  return out << detail::concat("both meron conditions hold in ", check.configurations,
                               " configurations, among them all of up to ", check.bonds,
                               " bonds\n");
}

struct MeronCheckOptions {
  /// The search on each patch of the lattice ends after this many configurations.
  std::uint64_t configurations = 2'000'000;
};

namespace detail {

MERON_INLINE MeronCheck check_conditions(const BondKinds& kinds, const Graph& graph,
                                         const MeronCheckOptions& options = {});

}  // namespace detail

/// Looks for a counter-example to the two conditions on small patches of a lattice: the links of
/// one site and the shortest rings, with their hopping signs. Passing is evidence, not a proof.
/// @throws InputError
template <BondSetLike Set>
MeronCheck check_meron_conditions(const Set& set, const Graph& lattice,
                                  const MeronCheckOptions& options = {}) {
  if (options.configurations < 1000) {
    detail::refuse("configurations = ", options.configurations,
                   " checks next to nothing; give at least 1000");
  }
  return detail::check_conditions(detail::BondKinds(BondList(set)), lattice, options);
}

/// The same on the square lattice.
template <BondSetLike Set>
MeronCheck check_meron_conditions(const Set& set) {
  return check_meron_conditions(set, hypercubic({4, 4}));
}

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/merons/conditions_inl.hpp"
#endif
