/// @file
/// Exact diagonalisation with the arguments and the observables of a Simulator.
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

#include "meron/exact/observables.hpp"
#include "meron/lattice/lattice.hpp"

namespace meron {

/// A built-in model, StandardHubbard, or a BondSet.
template <class T>
concept SolvableModel = BondSetLike<T> || std::convertible_to<T, ExactModel>;

/// Only the observables of `estimators`, each with an error of 0. With `settings.time_steps` they
/// are those of the Trotter product.
/// @throws InputError also if the lattice is too large: see `max_exact_modes`, `max_exact_sector`.
template <BipartiteLattice L, SolvableModel Model, class... Members>
Result exact(const L& lattice, const Model& model, const Settings& settings,
             EstimatorList<Members...> estimators) {
  using Held = std::conditional_t<BondSetLike<Model>, BondList, Model>;
  using Real = std::conditional_t<SolvableModel<Model>, double, void>;  // Compiled only on use.
  detail::ExactObservables<Real> observables(Graph(lattice), Held(model), settings);
  estimators.each([&](const auto& estimator) { observables(estimator); });
  return observables.result();
}

/// The model's standard observables, and those of the `extra` estimators.
/// @throws InputError
template <BipartiteLattice L, SolvableModel Model, ListedEstimator... Extra>
Result exact(const L& lattice, const Model& model, const Settings& settings, Extra... extra) {
  const auto standard = [&] {
    if constexpr (std::same_as<Model, StandardHubbard>) {
      return standard_estimators(Hubbard{});
    } else {
      return standard_estimators(model);
    }
  };
  return exact(lattice, model, settings, standard().with(std::move(extra)...));
}

}  // namespace meron
