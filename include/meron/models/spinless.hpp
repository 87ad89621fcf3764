/// @file
/// Spinless fermions with a repulsion between neighbours.
#pragma once

#include <vector>

#include "meron/bonds/standard_sets.hpp"
#include "meron/description/loop_model.hpp"

namespace meron {

/// H = Σ_links J [-η (c†c + h.c.) + V ν ν], for V ≥ 2.
struct Spinless {
  double V = 2;
};

namespace detail {

inline void check(const Spinless& model) {
  require_finite("V", model.V);
  if (model.V < 2) refuse("V = ", model.V, " would need a negative bond weight; use V >= 2");
}

}  // namespace detail

/// Horizontal and frozen bonds.
/// @throws InputError
inline SpinlessBonds bond_set(const Spinless& model) {
  detail::check(model);
  return {model.V};
}

namespace detail {

/// The model at V = 2, where it has no frozen bonds.
inline LoopModel loop_model(const Spinless& model, const Graph& graph) {
  const BondList set(bond_set(model));
  return {.fermionic = set.fermionic,
          .rate = horizontal_rate(set),
          .link_energy = set.link_energy(),
          .mu = std::vector<double>(graph.sites()),
          .filling = 0.5};
}

}  // namespace detail
}  // namespace meron
