/// @file
/// What an estimator's `exact` sees: the solution of a model, and the result that it adds to.
#pragma once

#include <cmath>
#include <concepts>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "meron/description/observer.hpp"
#include "meron/exact/solver_interface.hpp"
#include "meron/statistics/result.hpp"
#ifndef MERON_COMPILED
#include "meron/exact/solver.hpp"
#endif

namespace meron {

/// A name that is added again is ignored.
template <std::same_as<double> Real = double>
class ExactReport {
 public:
  /// @throws InputError as an ExactSolver does.
  template <class Model>
  ExactReport(const Graph& graph, const Model& model, const Settings& settings)
      : solver_(graph, model, settings),
        system_{.graph = graph,
                .settings = settings,
                .layers = solver_.layers(),
                .fermionic = solver_.fermionic(),
                .translation = solver_.translation()} {}

  [[nodiscard]] const ExactSolver<Real>& solver() const { return solver_; }
  /// Only its graph, its settings, its layers and its statistics are filled in.
  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] double density() const { return solver_.local_density().mean(); }
  [[nodiscard]] const Result& result() const { return result_; }

  /// See ExactSolver::fix_density. It comes before anything is added.
  double fix_density(double density) { return solver_.fix_density(density); }

  /// A value that is not finite gives no estimate.
  void add(std::string name, double value) {
    if (result_.contains(name)) return;
    if (!std::isfinite(value)) return result_.observables.push_back({std::move(name), {}});
    result_.observables.push_back({std::move(name), {.mean = value, .error = 0.0}});
  }

  /// `values` is any range with one number per row.
  template <class Values>
  void add_table(std::string name, std::vector<Column> columns, const Values& values) {
    if (result_.contains(name)) return;
    result_.tables.push_back({std::move(name), std::move(columns), {}});
    for (const Real value : values) {
      result_.tables.back().values.push_back(std::isfinite(value) ? Estimate{value, 0.0}
                                                                  : Estimate{});
    }
  }

  /// As Report::add_check, for what has been added so far.
  void add_check(const std::function<void(Result&)>& check) { check(result_); }

 private:
  ExactSolver<Real> solver_;
  System system_;
  Result result_;
};

namespace detail {

template <class Owner, class Exact>
Owner owner_of(void (Owner::*member)(Exact&) const);

/// A type derived from one of the library's estimators may have changed its observables.
template <class T, class Exact>
concept InheritsExact = !std::same_as<T, decltype(owner_of(&T::template exact<Exact>))>;

template <class T, class Exact>
void add_exact(T& estimator, Exact& report) {
  constexpr bool inherited = requires {
    owner_of(&T::template exact<Exact>);
    requires InheritsExact<T, Exact>;
  };
  if constexpr (!inherited && requires { estimator.exact(report); }) {
    estimator.exact(report);
  } else {
    static_assert(!std::same_as<T, T>,
                  "meron: exact() knows only the library's own estimators, and those with a member "
                  "`void exact(meron::ExactReport<>&) const` of their own");
  }
}

}  // namespace detail
}  // namespace meron
