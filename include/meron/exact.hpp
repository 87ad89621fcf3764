/// @file
/// Exact diagonalisation with the arguments and the observables of a Simulator.
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

#include "meron/estimators/catalogue.hpp"
#include "meron/exact/exact_report.hpp"
#include "meron/lattice/lattice.hpp"

namespace meron {

/// A SimulatedModel, or StandardHubbard.
template <class T>
concept SolvableModel = SimulatedModel<T> || std::convertible_to<T, ExactModel>;

/// Only the observables of `estimators`, each with an error of 0. With `settings.time_steps` they
/// are those of the Trotter product.
/// @throws InputError also if the lattice is too large: see `max_exact_modes`, `max_exact_sector`.
template <BipartiteLattice L, SolvableModel Model, class... Members>
Result exact(const L& lattice, const Model& model, const Settings& settings,
             EstimatorList<Members...> estimators) {
  using Real = std::conditional_t<SolvableModel<Model>, double, void>;  // Compiled only on use.
  ExactReport<Real> report(Graph(lattice), model, settings);
  estimators.each([&](auto& estimator) {
    if constexpr (requires { estimator.change_model(report); }) estimator.change_model(report);
  });
  estimators.each([&](auto& estimator) { detail::add_exact(estimator, report); });
  return report.result();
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
