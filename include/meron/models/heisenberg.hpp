/// @file
/// The spin-½ Heisenberg antiferromagnet in a field.
#pragma once

#include <vector>

#include "meron/bonds/standard_sets.hpp"
#include "meron/description/loop_model.hpp"

namespace meron {

/// H = Σ_links J S·S - h Σ_i S_i, with S_i along the field.
struct Heisenberg {
  double field = 0;
};

/// Horizontal and broken bonds. The loop samplers put the field into the loop weights instead.
/// @throws InputError
inline HeisenbergBonds bond_set(const Heisenberg& model) {
  detail::require_finite("field", model.field);
  return {model.field};
}

namespace detail {

/// Also checks the model.
inline LoopModel loop_model(const Heisenberg& model, const Graph& graph) {
  const BondList set(bond_set(model));
  for (const Link& link : graph.links()) {
    if (link.sign < 0) {
      refuse("link ", link.a, " - ", link.b, " has the hopping sign -1, which heisenberg does not ",
             "have; leave out pi-flux and antiperiodic boundaries");
    }
  }
  return {.fermionic = set.fermionic,
          .rate = horizontal_rate(set),
          .link_energy = set.link_energy(),
          .mu = std::vector<double>(graph.sites(), model.field)};
}

}  // namespace detail
}  // namespace meron
