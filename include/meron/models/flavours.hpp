/// @file
/// Fermions of several flavours: the paper's isospin or colour.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "meron/bonds/standard_sets.hpp"
#include "meron/estimators/standard.hpp"

namespace meron {

/// H = -Σ_links J Π_f B_f - Σ_i μ_i n_i, with n summed over the flavours.
struct Flavours {
  int flavours = 4;               ///< N_f, from 1 to 8.
  double mu = 0;                  ///< It gives an odd N_f a sign problem.
  std::vector<double> site_mu{};  ///< One per site, in place of `mu`.

  static constexpr std::string_view name = "flavours";
  static constexpr bool fermionic = true;
  [[nodiscard]] int layers() const { return flavours; }
  static std::vector<Bond> bonds() { return LayerBonds::bonds(); }
  [[nodiscard]] double on_site_energy(const SiteState& state) const {
    return chemical_energy(mu, site_mu, state);
  }

  void check_lattice(const Graph& graph) const {
    if (flavours < 1 || flavours > max_layers) {
      input::refuse("flavours = ", flavours, " is not supported; give 1 to ", max_layers);
    }
    check_chemical_potential(mu, site_mu, graph);
  }

  /// The average sign only where there is a sign problem.
  [[nodiscard]] auto standard_estimators() const {
    const bool has_signs =
        flavours % 2 != 0 && (mu != 0 || site_mu != std::vector<double>(site_mu.size()));
    return EstimatorList(Energy{}, Density{}, StaggeredSusceptibility{}, Winding{}, SectorTimes{},
                         has_signs ? std::optional(AverageSign{}) : std::nullopt);
  }
};

/// The bonds that all flavours share.
inline LayerBonds layer_bond_set(const Flavours& /*model*/) { return {}; }

}  // namespace meron
