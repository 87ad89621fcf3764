/// @file
/// The spin-½ Heisenberg antiferromagnet in a field.
#pragma once

#include <vector>

#include "meron/models/loop_model.hpp"

namespace meron {

/// H = Σ_links J S·S - h Σ_i S_i, with S_i along the field.
struct Heisenberg {
  double field = 0;
};

namespace detail {

/// Also checks the model.
inline LoopModel loop_model(const Heisenberg& model, const Graph& graph) {
  require_finite("field", model.field);
  for (const Link& link : graph.links()) {
    if (link.sign < 0) {
      refuse("link ", link.a, " - ", link.b, " has the hopping sign -1, which heisenberg does not ",
             "have; leave out pi-flux and antiperiodic boundaries");
    }
  }
  return {.fermionic = false,
          .rate = 0.5,
          .link_energy = 0.25,
          .mu = std::vector<double>(graph.sites(), model.field)};
}

}  // namespace detail
}  // namespace meron
