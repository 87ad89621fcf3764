/// @file
/// Fermions of several flavours: the paper's isospin or colour.
#pragma once

#include <vector>

#include "meron/bonds/standard_sets.hpp"
#include "meron/description/loop_model.hpp"

namespace meron {

/// H = -Σ_links J Π_f B_f - Σ_i μ_i n_i, with n summed over the flavours.
struct Flavours {
  int flavours = 4;               ///< N_f, from 1 to 8.
  double mu = 0;                  ///< Needs an even N_f.
  std::vector<double> site_mu{};  ///< One per site, in place of `mu`.
};

/// The bonds that all flavours share.
inline LayerBonds layer_bond_set(const Flavours& /*model*/) { return {}; }

namespace detail {

/// Also checks the model.
inline LoopModel loop_model(const Flavours& model, const Graph& graph) {
  if (model.flavours < 1 || model.flavours > 8) {
    refuse("flavours = ", model.flavours, " is not supported; give 1 to 8");
  }
  const BondList set(layer_bond_set(model));
  LoopModel result{.layers = model.flavours,
                   .fermionic = set.fermionic,
                   .rate = horizontal_rate(set),
                   .link_energy = set.link_energy(),
                   .mu = chemical_potentials(model.mu, model.site_mu, graph),
                   .filling = model.flavours / 2.0};
  if (model.flavours % 2 != 0 && result.largest_mu() > 0) {
    refuse("flavours = ", model.flavours, " has a sign problem at |mu| = ", result.largest_mu(),
           "; use an even number of flavours, or mu = 0");
  }
  return result;
}

}  // namespace detail
}  // namespace meron
