/// @file
/// What estimators know about one cluster.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "meron/lattice/geometry.hpp"

namespace meron {

/// A point at which a cluster passes τ = 0.
struct SlicePoint {
  Site site;
  int q;  ///< ±1
};

/// A piece of a cluster on one site.
struct Segment {
  Site site;
  int q;        ///< ±1
  double from;  ///< It covers from ≤ τ < to, within 0 and β.
  double to;
};

/// Where a bond is.
struct BondPlace {
  static constexpr std::uint32_t no_link = ~std::uint32_t{0};

  std::uint32_t link;  ///< Its place in Graph::links, or `no_link` for a bond on a site.
  Site site;           ///< That site, or the link's site `a`.
  unsigned kind;       ///< As in Snapshot::bonds.
  double time;
};

/// Sums over a cluster's flips, each divided by the weight with which the cluster was sampled.
///
/// Each layer (spin or flavour) flips on its own, o_f = ±1, so that n_f - ½ = o_f q/2 on every
/// stretch of the cluster. With o = Σ_f o_f, a quantity that is linear in the occupations is
/// Σ_clusters o x/2, where x is one of the sums in Cluster.
struct FlipSums {
  double weight = 1;       ///< Of 1. It is 0 for a meron without a field.
  double mean = 0;         ///< Of o.
  double square = 1;       ///< Of o².
  double spin_square = 0;  ///< Of (o↑ - o↓)², for two layers.
  double spin_mean = 0;    ///< Of o↑ - o↓, for two layers.
  /// Of the two parts of the on-site action A = ∫dτ Σ_i E_i, less its part of
  /// System::constant_energy: one keeps its sign when all layers flip, and one changes it.
  double even_action = 0;
  double odd_action = 0;  ///< With a chemical potential alone it is that of -Φ o/2.
  double odd_action_square = 0;
  double action_square = 0;  ///< Of A².
  double cube = 0;           ///< Of o³.
  double fourth = 1;         ///< Of o⁴.
};

/// One cluster in one of its orientations, which gives each of its stretches a charge q = ±1.
struct Cluster {
  enum class Role : std::uint8_t {
    closed,  ///< A cluster of the measured configuration.
    light,   ///< The same, but so light that `marked` loops supply its terms in o².
    /// A light loop that a worm visited. Its FlipSums are complete contributions to the sweep's
    /// sums of quantities that are invariant under translation in time.
    marked,
  };

  double length = 0;                    ///< S = ∫dτ Σ_i 1.
  double charge = 0;                    ///< ∫dτ Σ_i q/β: the temporal winding W of a loop.
  double staggered = 0;                 ///< ∫dτ Σ_i ±q, + on even sites; NaN without any.
  double field = 0;                     ///< Φ = ∫dτ Σ_i μ_i q, with μ_i = (E_empty - E_full)/N.
  std::array<int, max_axes> winding{};  ///< w per axis; the particles wind Σ o w/2 times.
  int sign = 1;                         ///< σ; a meron has -1.
  Role role = Role::closed;
  FlipSums flips{};
  /// Valid during the call that presents the cluster. A marked loop starts with the worm's tail.
  std::span<const SlicePoint> slice{};
  std::span<const Segment> segments{};  ///< With Needs::segments, and valid as long as the slice.
};

}  // namespace meron
