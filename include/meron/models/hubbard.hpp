/// @file
/// The paper's variant of the Hubbard model.
#pragma once

#include <vector>

#include "meron/bonds/standard_sets.hpp"
#include "meron/description/loop_model.hpp"

namespace meron {

/// H = Σ_links J (¼ - B↑B↓) + Σ_i (U ν↑ν↓ - μ_i n_i).
struct Hubbard {
  double U = 0;
  double mu = 0;
  std::vector<double> site_mu{};  ///< One per site, in place of `mu`.
};

/// The bonds that both spin layers share.
inline LayerBonds layer_bond_set(const Hubbard& /*model*/) { return {.constant = 0.25}; }

namespace detail {

/// Also checks the model.
inline LoopModel loop_model(const Hubbard& model, const Graph& graph) {
  require_finite("U", model.U);
  const BondList set(layer_bond_set(model));
  return {.layers = 2,
          .fermionic = set.fermionic,
          .rate = horizontal_rate(set),
          .link_energy = set.link_energy(),
          .U = model.U,
          .mu = chemical_potentials(model.mu, model.site_mu, graph),
          .filling = 1};
}

}  // namespace detail
}  // namespace meron
