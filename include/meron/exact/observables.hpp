/// @file
/// The exact counterpart of each estimator.
#pragma once

#include <cmath>
#include <numbers>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "meron/estimators/correlations.hpp"
#include "meron/estimators/local_density.hpp"
#include "meron/estimators/pair_correlation.hpp"
#include "meron/estimators/specific_heat.hpp"
#include "meron/estimators/standard.hpp"
#include "meron/exact/solver.hpp"
#include "meron/statistics/result.hpp"

namespace meron::detail {

/// Adds the observables of each estimator that it is called with to a Result. The formulas are
/// written out again, so that they check those of the estimators.
template <class Real>
class ExactObservables {
 public:
  ExactObservables(const Graph& graph, ExactModel model, const Settings& settings)
      : solver_(graph, std::move(model), settings),
        system_{.graph = graph, .settings = settings, .layers = solver_.layers()} {}

  [[nodiscard]] const Result& result() const { return result_; }

  /// Also takes a type derived from one below, whose observables may differ from its base's.
  template <class Unknown>
  void operator()(const Unknown& /*estimator*/) {
    static_assert(!Estimator<Unknown>,
                  "meron: exact() knows only the library's own estimators; compute the observable "
                  "from an ExactSolver");
  }

  void operator()(const Energy& /*estimator*/) { add("energy", solver_.energy()); }
  void operator()(const Density& /*estimator*/) { add("density", density()); }
  void operator()(const Compressibility& /*estimator*/) { add("compressibility", response()); }

  void operator()(const Magnetization& /*estimator*/) {
    add("magnetization", density() - (system_.layers / 2.0));
    add("uniform_susceptibility", response());
  }

  void operator()(const DoubleOccupancy& /*estimator*/) {
    add("double_occupancy", solver_.double_occupancy());
  }

  void operator()(const PairSusceptibility& /*estimator*/) {
    add("pair_susceptibility", solver_.pair_susceptibility());
  }

  /// Sˣ = (Δ + Δ†)/2.
  void operator()(const TransverseStaggeredSusceptibility& /*estimator*/) {
    add("transverse_staggered_susceptibility", solver_.pair_susceptibility() / 4);
  }

  void operator()(const StaggeredSusceptibility& /*estimator*/) {
    add("staggered_susceptibility", solver_.staggered_susceptibility());
  }

  void operator()(const SpinSusceptibility& /*estimator*/) {
    add("spin_susceptibility", solver_.spin_susceptibility());
    add("staggered_spin_susceptibility", solver_.staggered_spin_susceptibility());
  }

  void operator()(const Winding& /*estimator*/) { add_windings(); }

  void operator()(const Stiffness& /*estimator*/) {
    const std::vector<double> windings = add_windings();
    if (windings.size() != 2) return;
    const double temperature = 1 / system_.beta();
    const double rho = temperature / 4 * (windings[0] + windings[1]) / std::pow(system_.layers, 2);
    add("superfluid_density", rho);
    add("scaled_stiffness", 2 * std::numbers::pi * rho / temperature);
  }

  void operator()(const AverageSign& /*estimator*/) {
    if (const auto sign = solver_.average_sign()) add("average_sign", *sign);
  }

  /// These describe a Markov chain, not the model.
  void operator()(const SectorTimes& /*estimator*/) {}

  void operator()(const SpecificHeat& /*estimator*/) {
    add("specific_heat", solver_.specific_heat());
  }

  void operator()(const StaggeredStructureFactor& /*estimator*/) {
    add("staggered_structure_factor", solver_.staggered_structure_factor());
  }

  void operator()(const LocalDensity& /*estimator*/) {
    add_table("local_density", site_columns(system_.graph), local_density());
  }

  void operator()(const DensityCorrelation& /*estimator*/) {
    add_correlation("density", solver_.density_correlation(), local_density());
  }

  void operator()(const SpinCorrelation& /*estimator*/) {
    std::vector<Real> spins = local_density();
    for (Real& spin : spins) spin = system_.layers == 1 ? spin - 0.5 : 0;
    add_correlation("spin", solver_.spin_correlation(), spins);
  }

  void operator()(const PairCorrelation& /*estimator*/) {
    add_correlation("pair", solver_.pair_correlation(), std::vector<Real>(system_.graph.sites()));
  }

  void operator()(const PairTimeCorrelation& estimator) {
    const Column times = estimator.times(system_.beta());
    add_table("pair_time_correlation", {times}, solver_.pair_correlation(times.values));
    add_table("local_pair_time_correlation", {times}, solver_.local_pair_correlation(times.values));
  }

 private:
  void add(std::string name, double value) {
    if (result_.contains(name)) return;
    result_.observables.push_back({std::move(name), {.mean = value, .error = 0.0}});
  }

  void add_table(std::string name, std::vector<Column> columns, const std::vector<Real>& values) {
    if (result_.contains(name)) return;
    result_.tables.push_back({std::move(name), std::move(columns), {}});
    for (const Real value : values) result_.tables.back().values.push_back({value, 0.0});
  }

  /// The tables of `matrix` = ⟨A_i A_j⟩, about the mean of `local` = ⟨A_i⟩.
  void add_correlation(const std::string& name, const Eigen::MatrixX<Real>& matrix,
                       const std::vector<Real>& local) {
    const CorrelationTables<Real> tables(system_.graph);
    const std::vector<Real> sums = tables.centred(tables.sums_of(matrix), local);
    add_table(name + "_correlation", tables.correlation_columns(), tables.correlation(sums));
    add_table(name + "_structure_factor", tables.structure_columns(),
              tables.structure_factor(sums));
  }

  [[nodiscard]] std::vector<Real> local_density() const {
    const Eigen::VectorX<Real> values = solver_.local_density();
    return {values.data(), values.data() + values.size()};
  }
  [[nodiscard]] double density() const {
    const std::vector<Real> values = local_density();
    return std::accumulate(values.begin(), values.end(), 0.0) / system_.volume();
  }
  [[nodiscard]] double response() const {
    return system_.beta() * solver_.number_variance() / system_.volume();
  }

  std::vector<double> add_windings() {
    std::vector<double> windings;
    for (int axis = 0; axis < max_axes; ++axis) {
      if (!system_.graph.closed(axis)) continue;
      windings.push_back(solver_.winding_squared(axis));
      add("winding_squared_" + axis_name(static_cast<std::size_t>(axis)), windings.back());
    }
    return windings;
  }

  ExactSolver<Real> solver_;
  System system_;
  Result result_;
};

}  // namespace meron::detail
