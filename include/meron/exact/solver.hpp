/// @file
/// The exact solution of a model on a small lattice.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "meron/description/chemical_potential.hpp"
#include "meron/estimators/order_pattern.hpp"
#include "meron/exact/absolute_weights.hpp"
#include "meron/exact/solver_interface.hpp"  // IWYU pragma: export
#include "meron/exact/spectrum.hpp"
#include "meron/exact/trotter.hpp"
#include "meron/lattice/region.hpp"

namespace meron {

template <std::same_as<double> Real>
ExactSolver<Real>::ExactSolver(const Graph& graph, const ExactModel& model,
                               const Settings& settings)
    : graph_(graph), settings_(settings) {
  std::visit(
      [&]<class Held>(const Held& held) {
        if constexpr (SimulatedModel<Held>) {
          this->start(detail::description_of(held, graph));
        } else {
          this->start(detail::hamiltonian_of<Real>(held, graph));
        }
      },
      model);
}

template <std::same_as<double> Real>
void ExactSolver<Real>::start(const detail::Description& model) {
  model_ = model;
  graph_ = model.sampled_graph(graph_);
  start(detail::hamiltonian_of<Real>(model, graph_));
}

template <std::same_as<double> Real>
void ExactSolver<Real>::start(detail::Hamiltonian<Real> h) {
  detail::check(settings_);
  // Eigenvalues are good to 1e-16 of the largest one, and β multiplies their errors.
  const Operator matrix = h.total();
  if (const double action = settings_.beta * detail::largest_element(matrix); !(action <= 1e8)) {
    detail::refuse("beta = ", settings_.beta, " times the largest energy is ", action,
                   ", and method = exact loses its precision above 1e8; use a smaller beta");
  }
  space_ = h.space;
  polarized_ = !h.treats_layers_alike;
  hamiltonian_ = std::make_shared<const detail::Hamiltonian<Real>>(h);
  ensemble_ = solve(std::move(h), true);
}

template <std::same_as<double> Real>
std::shared_ptr<const detail::Ensemble<Real>> ExactSolver<Real>::solve(detail::Hamiltonian<Real> h,
                                                                       bool averages) const {
  if (settings_.time_steps == 0) {
    return std::make_shared<detail::Spectrum<Real>>(std::move(h), settings_, averages);
  }
  return std::make_shared<detail::TrotterProduct<Real>>(std::move(h), settings_, averages);
}

template <std::same_as<double> Real>
Eigen::SparseMatrix<Real> ExactSolver<Real>::spin(Site site) const {
  if (layers() == 1) return space_.nu(site);
  if (layers() != 2) detail::refuse("flavours = ", layers(), " has no spin; use 1 or 2 flavours");
  return (space_.nu(site, 0) - space_.nu(site, 1)) / 2;
}

template <std::same_as<double> Real>
Eigen::SparseMatrix<Real> ExactSolver<Real>::pair(Site site) const {
  if (space_.fermionic() && layers() % 2 != 0) {
    detail::refuse("a model with ", layers(), " fermion(s) per full site has no pairs; ",
                   "leave out the pair observables");
  }
  return sign(site) * space_.pair(site);
}

template <std::same_as<double> Real>
double ExactSolver<Real>::log_partition_function() const {
  return ensemble_->log_partition_function();
}

template <std::same_as<double> Real>
double ExactSolver<Real>::energy() const {
  return ensemble_->energy().mean / graph_.sites();
}

template <std::same_as<double> Real>
double ExactSolver<Real>::specific_heat() const {
  return settings_.beta * settings_.beta * ensemble_->energy().variance / graph_.sites();
}

template <std::same_as<double> Real>
std::optional<double> ExactSolver<Real>::average_sign() const {
  if (!model_ || layers() != 1) return {};
  const auto absolute =
      solve(detail::hamiltonian_without_signs<Real>(*model_, graph_, settings_), false);
  return std::exp(log_partition_function() - absolute->log_partition_function());
}

template <std::same_as<double> Real>
Eigen::VectorXd ExactSolver<Real>::local_density() const {
  Eigen::VectorX<Real> values(graph_.sites());
  for (Site site = 0; site < graph_.sites(); ++site) {
    values[site] = ensemble_->mean(space_.number(site));
  }
  return values;
}

template <std::same_as<double> Real>
std::vector<double> ExactSolver<Real>::probabilities() const {
  std::vector<double> values = ensemble_->probabilities();
  if (polarized_) return values;
  // The layers are alike, and only states in which they are sorted by their particles may be known.
  const Site sites = graph_.sites();
  std::vector<detail::FockState> parts;
  for (detail::FockState state = 0; state < values.size(); ++state) {
    parts.clear();
    for (Site first = 0; first < sites * static_cast<Site>(layers()); first += sites) {
      parts.push_back((state >> first) & ((1U << sites) - 1));
    }
    std::ranges::sort(parts, {}, [](auto part) { return std::pair(std::popcount(part), part); });
    detail::FockState sorted = 0;
    for (std::size_t k = 0; k < parts.size(); ++k) sorted |= parts[k] << (k * sites);
    values[state] = values[sorted];
  }
  return values;
}

template <std::same_as<double> Real>
double ExactSolver<Real>::number_variance() const {
  const Operator number = total([&](Site site) { return space_.number(site); });
  const Operator excess = number - space_.constant(ensemble_->mean(number));
  return ensemble_->mean(excess * excess);
}

template <std::same_as<double> Real>
double ExactSolver<Real>::compressibility() const {
  const Operator number = total([&](Site site) { return space_.number(site); });
  return response(number, ensemble_->mean(number));
}

template <std::same_as<double> Real>
double ExactSolver<Real>::response(const Operator& observable, Real mean) const {
  const Operator excess = observable - space_.constant(mean);
  const bool conserved = !model_ || detail::BondKinds(model_->set).conserves_particles();
  return (conserved ? settings_.beta * ensemble_->mean(excess * excess)
                    : ensemble_->susceptibility(excess)) /
         graph_.sites();
}

template <std::same_as<double> Real>
double ExactSolver<Real>::staggered_density() const {
  return ensemble_->mean(order(staggered())) / graph_.sites();
}

template <std::same_as<double> Real>
Eigen::VectorXd ExactSolver<Real>::local_spin() const {
  Eigen::VectorX<Real> values(graph_.sites());
  for (Site site = 0; site < graph_.sites(); ++site) {
    const Operator local = spin(site);
    // Without a field the sectors of opposite spin are merged, and the mean is 0 by symmetry.
    values[site] = layers() == 1 || polarized_ ? ensemble_->mean(local) : 0;
  }
  return values;
}

template <std::same_as<double> Real>
double ExactSolver<Real>::double_occupancy() const {
  if (layers() != 2) detail::refuse("double_occupancy needs a model with two spins; leave it out");
  const Operator full =
      total([&](Site site) -> Operator { return Operator(pair(site).transpose()) * pair(site); });
  return 2 * ensemble_->mean(full) / graph_.sites();
}

template <std::same_as<double> Real>
Eigen::MatrixXd ExactSolver<Real>::density_correlation() const {
  return correlations([&](Site site) { return space_.number(site); });
}

template <std::same_as<double> Real>
Eigen::MatrixXd ExactSolver<Real>::spin_correlation() const {
  return correlations([&](Site site) { return spin(site); });
}

template <std::same_as<double> Real>
Eigen::MatrixXd ExactSolver<Real>::pair_correlation() const {
  return correlations([&](Site site) { return pair(site); });
}

template <std::same_as<double> Real>
void ExactSolver<Real>::check_times(std::span<const double> times) const {
  for (const double time : times) {
    if (time >= 0 && time <= settings_.beta * (1 + 1e-15)) continue;
    detail::refuse("tau = ", time, " is not allowed; give a time from 0 to ", settings_.beta);
  }
}

template <std::same_as<double> Real>
std::vector<double> ExactSolver<Real>::in_time(const std::vector<Operator>& observables,
                                               std::span<const double> times) const {
  check_times(times);
  std::vector<double> values = ensemble_->correlation(observables, times);
  for (double& value : values) value /= graph_.sites();
  return values;
}

template <std::same_as<double> Real>
std::vector<double> ExactSolver<Real>::density_wave_correlation(
    std::span<const double> phases, std::span<const double> times) const {
  return wave_correlation([&](Site site) { return space_.number(site); }, local_density().mean(),
                          phases, times);
}

template <std::same_as<double> Real>
std::vector<double> ExactSolver<Real>::spin_wave_correlation(std::span<const double> phases,
                                                             std::span<const double> times) const {
  return wave_correlation([&](Site site) { return spin(site); }, local_spin().mean(), phases,
                          times);
}

template <std::same_as<double> Real>
std::vector<Eigen::MatrixXd> ExactSolver<Real>::green_function(
    std::span<const double> times) const {
  if (!fermionic()) detail::refuse("green_function needs fermions, not bosons; leave it out");
  check_times(times);
  std::vector<Operator> creators;
  creators.reserve(graph_.sites());
  for (Site site = 0; site < graph_.sites(); ++site) {
    creators.emplace_back(sign(site) * space_.create(site));
  }
  return with_layers_apart()->correlation_matrices(creators, times);
}

template <std::same_as<double> Real>
std::shared_ptr<const detail::Ensemble<Real>> ExactSolver<Real>::with_layers_apart() const {
  if (layers() == 1 || polarized_) return ensemble_;
  detail::Hamiltonian<Real> h = *hamiltonian_;
  h.treats_layers_alike = false;
  return solve(std::move(h), true);
}

template <std::same_as<double> Real>
double ExactSolver<Real>::renyi_entropy(std::span<const Site> region) const {
  if (region.empty()) return 0;
  detail::FockState modes = 0;
  for (const Site site : Region(std::vector(region.begin(), region.end())).sites(graph_)) {
    for (int layer = 0; layer < layers(); ++layer) modes |= space_.bit(site, layer);
  }
  return std::max(0.0, -std::log(with_layers_apart()->purity(modes)));
}

/// Newton's method, held within a bracket or, until there is one, within a reach that doubles.
template <std::same_as<double> Real>
double ExactSolver<Real>::fix_density(double density) {
  detail::check_density(density, layers());
  const detail::Hamiltonian<Real> given = *hamiltonian_;
  const Operator number = total([&](Site site) { return space_.number(site); });
  double reach = (1 / settings_.beta) + (detail::largest_element(given.total()) / graph_.sites());
  double low = -HUGE_VAL;
  double high = HUGE_VAL;
  double mu = 0;
  for (int solution = 0; solution < 200; ++solution, reach *= 2) {
    const double miss = density - (ensemble_->mean(number) / graph_.sites());
    if (std::abs(miss) <= 1e-12 * density) break;
    (miss > 0 ? low : high) = mu;
    const double slope = std::max(compressibility(), std::abs(miss) / reach);
    double next = mu + (miss / slope);
    if (std::abs(next - mu) <= 1e-14 * std::abs(mu)) break;
    if (!(next > low && next < high)) next = (low + high) / 2;
    mu = next;
    detail::Hamiltonian<Real> h = given;
    h.on_site[0] -= mu * number;
    start(std::move(h));
  }
  if (model_) model_ = detail::with_chemical_potential(*model_, graph_, mu);
  return mu;
}

template <std::same_as<double> Real>
std::vector<double> ExactSolver<Real>::pair_correlation(std::span<const double> times) const {
  return in_time({total([&](Site site) { return pair(site); })}, times);
}

template <std::same_as<double> Real>
std::vector<double> ExactSolver<Real>::local_pair_correlation(std::span<const double> times) const {
  std::vector<Operator> pairs;
  pairs.reserve(graph_.sites());
  for (Site site = 0; site < graph_.sites(); ++site) pairs.push_back(pair(site));
  return in_time(pairs, times);
}

template <std::same_as<double> Real>
double ExactSolver<Real>::spin_susceptibility() const {
  if (layers() != 2)
    detail::refuse("spin_susceptibility needs a model with two spins; leave it out");
  const Operator sum = total([&](Site site) { return spin(site); });
  return response(sum, local_spin().sum());
}

template <std::same_as<double> Real>
double ExactSolver<Real>::pair_susceptibility() const {
  const Operator delta = total([&](Site site) { return pair(site); });
  return ensemble_->susceptibility(delta + Operator(delta.transpose())) / graph_.sites();
}

template <std::same_as<double> Real>
Eigen::SparseMatrix<Real> ExactSolver<Real>::order(std::span<const double> weights,
                                                   bool of_spin) const {
  if (weights.size() != graph_.sites()) {
    detail::refuse("an order has ", weights.size(), " weights; give one for each of the ",
                   graph_.sites(), " sites");
  }
  if (of_spin) return total([&](Site site) -> Operator { return weights[site] * spin(site); });
  const Operator half = space_.constant(layers() / 2.0);
  return total([&](Site site) -> Operator { return weights[site] * (space_.number(site) - half); });
}

template <std::same_as<double> Real>
std::vector<double> ExactSolver<Real>::staggered() const {
  return OrderPattern::staggered().weights(graph_, "an observable")[0];
}

template <std::same_as<double> Real>
double ExactSolver<Real>::staggered_susceptibility() const {
  return ensemble_->susceptibility(order(staggered())) / graph_.sites();
}

template <std::same_as<double> Real>
double ExactSolver<Real>::staggered_structure_factor() const {
  return staggered_moment(2) / graph_.sites();
}

template <std::same_as<double> Real>
double ExactSolver<Real>::staggered_moment(int n) const {
  return moment(staggered(), n);
}

template <std::same_as<double> Real>
double ExactSolver<Real>::moment(std::span<const double> weights, int n, bool of_spin) const {
  if (n < 0) detail::refuse("the moment ", n, " does not exist; give 0 or more");
  const Operator sum = order(weights, of_spin);
  if (of_spin && layers() == 2 && !polarized_ && n % 2 != 0) return 0;  // as in local_spin
  Operator power = space_.constant(1);
  for (; n > 0; --n) power = power * sum;
  return ensemble_->mean(power);
}

template <std::same_as<double> Real>
double ExactSolver<Real>::order_susceptibility(std::span<const double> weights,
                                               bool of_spin) const {
  const Operator excess = order(weights, of_spin) - space_.constant(moment(weights, 1, of_spin));
  return ensemble_->susceptibility(excess) / graph_.sites();
}

template <std::same_as<double> Real>
double ExactSolver<Real>::transverse_susceptibility() const {
  const Operator delta = total([&](Site site) -> Operator { return sign(site) * pair(site); });
  return ensemble_->susceptibility(delta + Operator(delta.transpose())) / graph_.sites() / 4;
}

template <std::same_as<double> Real>
double ExactSolver<Real>::link_susceptibility(std::span<const double> weights) const {
  if (weights.size() != graph_.links().size()) {
    detail::refuse("a pattern has ", weights.size(), " weights; give one for each of the ",
                   graph_.links().size(), " links");
  }
  Operator sum = space_.zero();
  for (std::size_t k = 0; k < weights.size(); ++k) sum += weights[k] * hamiltonian_->links[k];
  return ensemble_->susceptibility(sum) / graph_.sites();
}

template <std::same_as<double> Real>
double ExactSolver<Real>::staggered_spin_susceptibility() const {
  return ensemble_->susceptibility(total([&](Site site) { return spin(site); }, -1)) /
         graph_.sites();
}

template <std::same_as<double> Real>
double ExactSolver<Real>::winding_squared(int axis) const {
  if (axis < 0 || axis >= max_axes) {
    detail::refuse("axis = ", axis, " does not exist; give 0 to ", max_axes - 1);
  }
  return graph_.closed(axis) ? ensemble_->winding_squared(axis) : 0;
}

}  // namespace meron
