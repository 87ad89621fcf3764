/// @file
/// The contract of a model: a bond set, the layers that share it, and an on-site energy.
#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <span>

#include "meron/bonds/bond_set.hpp"
#include "meron/lattice/graph.hpp"

namespace meron {

inline constexpr int max_layers = 8;

/// A site and its occupations: what an on-site energy may depend on.
struct SiteState {
  Site site = 0;
  int sign = 1;  ///< +1 on even sites, -1 on odd ones. Without sublattices E_i must not use it.
  int layers = 1;
  unsigned state = 0;  ///< Σ n_f 2^f.

  [[nodiscard]] constexpr int n(int layer = 0) const {
    return static_cast<int>((state >> layer) & 1);
  }
  /// ν = n - ½.
  [[nodiscard]] constexpr double nu(int layer = 0) const { return n(layer) - 0.5; }
  /// Σ_f n_f.
  [[nodiscard]] constexpr int particles() const { return std::popcount(state); }
};

/// A model is a BondSet with further members, all optional. It stands for
///
///     H = Σ_links J (link_energy - Σ_k w_k Π_f O_k,f) + Σ_i (site_energy - Σ_k w_k Π_f O_k,f +
///     E_i).
///
/// - `layers` is the number of spins or flavours f that share the bonds; 1 if absent.
/// - `on_site_energy(SiteState)` returns E_i.
/// - `check_lattice(const Graph&)` throws InputError if the parameters are bad or do not fit.
/// - `standard_estimators()` returns the EstimatorList to use in place of the derived one.
/// - `name` is its name in messages.
///
/// Like BondSetLike it admits types with a faulty member, so that one message can name that member.
template <class T>
concept SimulatedModel = BondSetLike<T>;

namespace detail {

template <class T>
concept NamesLayers = requires { &T::layers; };
template <class T>
concept NamesOnSiteEnergy =
    requires { &T::on_site_energy; } || requires(T model) { model.on_site_energy(SiteState{}); };

/// @throws InputError
template <SimulatedModel Model>
int layers_of(const Model& model) {
  int layers = 1;
  if constexpr (requires { int{model.layers}; }) {
    layers = model.layers;
  } else if constexpr (requires { int{model.layers()}; }) {
    layers = model.layers();
  } else {
    static_assert(!NamesLayers<Model>, "meron: a model's `layers` must be an `int`");
  }
  if (layers < 1 || layers > max_layers) {
    refuse("layers = ", layers, " is not supported; give 1 to ", max_layers);
  }
  return layers;
}

}  // namespace detail

/// For a model's `check_lattice`: it takes one `mu`, or `site_mu` with a value per site.
/// @throws InputError
inline void check_chemical_potential(double mu, std::span<const double> site_mu,
                                     const Graph& graph) {
  detail::require_finite("mu", mu);
  if (site_mu.empty()) return;
  if (mu != 0) detail::refuse("mu = ", mu, " and site-mu are both given; give one of them");
  if (site_mu.size() != graph.sites()) {
    detail::refuse("site-mu has ", site_mu.size(), " values; give one for each of the ",
                   graph.sites(), " sites");
  }
  for (const double value : site_mu) detail::require_finite("site-mu", value);
}

/// -μ_i Σ_f n_f for such a model.
inline double chemical_energy(double mu, std::span<const double> site_mu, const SiteState& state) {
  return -(site_mu.empty() ? mu : site_mu[state.site]) * state.particles();
}

}  // namespace meron
