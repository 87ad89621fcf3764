/// @file
/// The paper's variant of the Hubbard model.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "meron/bonds/standard_sets.hpp"
#include "meron/estimators/standard.hpp"

namespace meron {

/// U ν↑ν↓ - h (n↑ - n↓)/2 on a site of two layers.
inline double spin_energy(double U, double field, const SiteState& state) {
  return (U * state.nu(0) * state.nu(1)) - (field * (state.n(0) - state.n(1)) / 2);
}

/// H = Σ_links J (¼ - B↑B↓) + Σ_i (U ν↑ν↓ - μ_i n_i - h (n↑ - n↓)/2).
struct Hubbard {
  double U = 0;
  double mu = 0;
  std::vector<double> site_mu{};  ///< One per site, in place of `mu`.
  double field = 0;               ///< h. Unless it is 0, `magnetization` is reported too.

  static constexpr std::string_view name = "hubbard";
  static constexpr bool fermionic = true;
  static constexpr int layers = 2;
  static std::vector<Bond> bonds() { return LayerBonds::bonds(); }
  static double link_energy() { return 0.25; }
  [[nodiscard]] double on_site_energy(const SiteState& state) const {
    return spin_energy(U, field, state) + chemical_energy(mu, site_mu, state);
  }

  void check_lattice(const Graph& graph) const {
    input::require_finite("U", U);
    input::require_finite("field", field);
    check_chemical_potential(mu, site_mu, graph);
  }

  [[nodiscard]] auto standard_estimators() const {
    return EstimatorList(Energy{}, Density{}, DoubleOccupancy{}, IfApplicable<PairSusceptibility>(),
                         SpinSusceptibility{}, Stiffness{}, AverageSign{}, SectorTimes{},
                         field != 0 ? std::optional(SpinMagnetization{}) : std::nullopt);
  }
};

/// The bonds that both spin layers share.
inline LayerBonds layer_bond_set(const Hubbard& /*model*/) { return {Hubbard::link_energy()}; }

}  // namespace meron
