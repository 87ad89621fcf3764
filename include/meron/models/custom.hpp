/// @file
/// A model that is put together at run time, as the driver does from a model file.
#pragma once

#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/models/hubbard.hpp"

namespace meron {

/// The on-site energy is the sum of all the terms below.
struct CustomModel : BondList {
  explicit CustomModel(BondList set, int layer_count = 1)
      : BondList(std::move(set)), layers(layer_count) {}

  int layers;
  std::vector<double> state_energy;  ///< None, or one per state Σ n_f 2^f of a site.
  /// The same, added on even sites and subtracted on odd ones.
  std::vector<double> staggered_energy;
  double mu = 0;                ///< Of -μ_i Σ_f n_f.
  std::vector<double> site_mu;  ///< One per site, in place of `mu`.
  double U = 0;                 ///< Of U ν↑ν↓, for two layers.
  double field = 0;             ///< Of -h (n↑ - n↓)/2, for two layers.

  [[nodiscard]] double on_site_energy(const SiteState& state) const {
    double energy = chemical_energy(mu, site_mu, state);
    if (!state_energy.empty()) energy += state_energy[state.state];
    if (!staggered_energy.empty()) energy += state.sign * staggered_energy[state.state];
    return layers == 2 ? energy + spin_energy(U, field, state) : energy;
  }

  void check_lattice(const Graph& graph) const {
    check_chemical_potential(mu, site_mu, graph);
    check_table("state_energy", state_energy);
    check_table("staggered_energy", staggered_energy);
    for (const auto& [option, value] : {std::pair("U", U), std::pair("field", field)}) {
      input::require_finite(option, value);
      if (value == 0 || layers == 2) continue;
      input::refuse(option, " = ", value, " needs a model with two layers, not ", layers,
                    "; leave it out, or use mu or the energies of a site's states");
    }
  }

 private:
  void check_table(std::string_view table, const std::vector<double>& values) const {
    const std::size_t states = std::size_t{1} << detail::layers_of(*this);
    if (!values.empty() && values.size() != states) {
      input::refuse(table, " has ", values.size(), " values; give one for each of the ", states,
                    " states of a site with ", layers, " layer(s)");
    }
    for (const double value : values) input::require_finite(table, value);
  }
};

}  // namespace meron
