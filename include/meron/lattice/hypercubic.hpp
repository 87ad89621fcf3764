/// @file
/// Chains, square and cubic lattices, and their kin in higher dimensions.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "meron/lattice/lattice.hpp"
#include "meron/support/compiled.hpp"
#include "meron/support/text_words.hpp"

namespace meron {

struct HypercubicOptions {
  /// One for all axes, or one each.
  std::vector<Boundary> boundary{Boundary::periodic};
  /// If set, η of a link along axis k is -1 to the sum of the coordinates before k.
  bool pi_flux = false;
  /// The coupling of the links along each axis. If empty, all are 1.
  std::vector<double> couplings{};
  /// Columnar dimers: the links along the first axis from an even x to x + 1 have this coupling in
  /// place of that of their axis.
  std::optional<double> dimer_coupling{};
};

namespace detail {

/// Checks a grid of cells before anything is allocated for it; returns one boundary per axis.
MERON_INLINE std::vector<Boundary> checked_boundaries(const std::vector<int>& extents,
                                                      std::vector<Boundary> boundary,
                                                      std::size_t links_per_cell);

}  // namespace detail

/// A hypercubic lattice whose dimension is chosen at run time. Sites are numbered with x fastest.
/// A link's type is its axis. A closed extent of 2 has two links between its sites; an extent of 1
/// has none. The 2d Trotter layers hold the links forwards from even sites, axis by axis, then from
/// odd ones. An odd closed extent above 1 is not bipartite, and the graph then chooses the layers.
MERON_INLINE Lattice<> hypercubic(const std::vector<int>& extents,
                                  const HypercubicOptions& options = {});

/// The same with the dimension in the type: `hypercubic<2>({16, 16})`.
template <int Dim>
Lattice<Dim> hypercubic(const std::array<int, static_cast<std::size_t>(Dim)>& extents,
                        const HypercubicOptions& options = {}) {
  return Lattice<Dim>(hypercubic(std::vector<int>(extents.begin(), extents.end()), options));
}

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/lattice/hypercubic_inl.hpp"
#endif
