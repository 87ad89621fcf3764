/// @file
/// The exact solution of a model on a small lattice.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <concepts>
#include <memory>
#include <numbers>
#include <optional>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "meron/exact/absolute_weights.hpp"
#include "meron/exact/spectrum.hpp"
#include "meron/exact/trotter.hpp"
#include "meron/models/custom.hpp"
#include "meron/models/flavours.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/models/hubbard.hpp"
#include "meron/models/spinless.hpp"

namespace meron {

/// A model that is chosen at run time.
using ExactModel =
    std::variant<Hubbard, StandardHubbard, Flavours, Spinless, Heisenberg, BondList, CustomModel>;

/// Solves a model when constructed, and then gives its thermal averages. exact() is the short way
/// to use it. V is the number of sites, n_i is summed over spins or flavours, and Δ_i empties a
/// full site: c↓c↑ with spin, ±S⁻ for the Heisenberg model. In discrete time, averages run over all
/// slices.
///
/// It holds all the heavy code. To compile that once, write `template class meron::ExactSolver<>;`
/// in one file, and define MERON_COMPILED_EXACT_SOLVER in the others.
template <std::same_as<double> Real = double>
class ExactSolver {
 public:
  /// Of the settings it uses `beta`, `time_steps` and `max_memory`.
  /// @throws InputError also if the lattice is too large.
  ExactSolver(const Graph& graph, const ExactModel& model, const Settings& settings);
  template <SimulatedModel Model>
  ExactSolver(const Graph& graph, const Model& model, const Settings& settings)
      : graph_(graph), settings_(settings) {
    start(detail::description_of(model, graph));
  }

  [[nodiscard]] int layers() const { return space_.layers(); }  ///< Spins or flavours.

  [[nodiscard]] double log_partition_function() const;  ///< ln Z.
  [[nodiscard]] double energy() const;                  ///< -∂ ln Z/∂β over V.
  [[nodiscard]] double specific_heat() const;           ///< β² ∂² ln Z/∂β² over V.
  /// Z over the Z of absolute weights, for models of one layer.
  [[nodiscard]] std::optional<double> average_sign() const;

  [[nodiscard]] Eigen::VectorXd local_density() const;  ///< ⟨n_i⟩.
  [[nodiscard]] double number_variance() const;         ///< ⟨N²⟩ - ⟨N⟩².
  [[nodiscard]] double compressibility() const;         ///< ∂n/∂μ.
  [[nodiscard]] double staggered_density() const;       ///< ⟨Σ ±ν_i⟩/V, summed over the layers.
  [[nodiscard]] Eigen::VectorXd local_spin() const;     ///< ⟨S³_i⟩; see spin_correlation.
  [[nodiscard]] double double_occupancy() const;        ///< 2⟨n↑n↓⟩ per site.

  [[nodiscard]] Eigen::MatrixXd density_correlation() const;  ///< ⟨n_i n_j⟩.
  /// Σ_ij cos(φ_i - φ_j) ⟨(n_i(τ) - n)(n_j(0) - n)⟩/V at each τ from 0 to β, with a phase φ per
  /// site and the mean density n.
  [[nodiscard]] std::vector<double> density_wave_correlation(std::span<const double> phases,
                                                             std::span<const double> times) const;
  /// ⟨S³_i S³_j⟩, with S³ = (n↑ - n↓)/2 for two layers and n - ½ for one.
  [[nodiscard]] Eigen::MatrixXd spin_correlation() const;
  [[nodiscard]] Eigen::MatrixXd pair_correlation() const;  ///< ⟨Δ†_i Δ_j⟩.
  /// ⟨Δ†(τ) Δ(0)⟩/V with Δ = Σ Δ_i, at each τ from 0 to β; in discrete time, at multiples of ε.
  [[nodiscard]] std::vector<double> pair_correlation(std::span<const double> times) const;
  /// The same for Σ_i ⟨Δ†_i(τ) Δ_i(0)⟩/V.
  [[nodiscard]] std::vector<double> local_pair_correlation(std::span<const double> times) const;

  /// ∂⟨S³⟩/∂h per site, for two spins.
  [[nodiscard]] double spin_susceptibility() const;
  /// ∫dτ ⟨O(τ) O(0)⟩/V with O = Δ + Δ†.
  [[nodiscard]] double pair_susceptibility() const;
  /// The same with O = Σ ±ν_i, summed over the layers.
  [[nodiscard]] double staggered_susceptibility() const;
  /// The same with O = Σ ±S³_i.
  [[nodiscard]] double staggered_spin_susceptibility() const;
  /// ⟨O²⟩/V at equal times, with O = Σ ±ν_i.
  [[nodiscard]] double staggered_structure_factor() const;
  /// ⟨W²⟩ of the particles round an axis; 0 if it is open.
  [[nodiscard]] double winding_squared(int axis) const;

 private:
  using Operator = Eigen::SparseMatrix<Real>;

  void start(const detail::Description& model);
  void start(detail::Hamiltonian<Real> h);
  [[nodiscard]] std::shared_ptr<const detail::Ensemble<Real>> solve(detail::Hamiltonian<Real> h,
                                                                    bool averages) const;
  [[nodiscard]] Operator spin(Site site) const;
  [[nodiscard]] Operator pair(Site site) const;
  [[nodiscard]] Operator staggered_order() const;
  /// Per site, of a particle number or a spin to its own field.
  [[nodiscard]] double response(const Operator& observable, Real mean) const;
  [[nodiscard]] std::vector<double> in_time(const std::vector<Operator>& observables,
                                            std::span<const double> times) const;

  /// Σ_i `local(i)`, with `odd_sign` on the odd sites.
  template <class Local>
  [[nodiscard]] Operator total(Local local, Real odd_sign = 1) const {
    Operator sum = space_.zero();
    for (Site site = 0; site < graph_.sites(); ++site) {
      sum += (graph_.sublattice(site) == 0 ? 1 : odd_sign) * local(site);
    }
    return sum;
  }

  /// ⟨O†_i O_j⟩.
  template <class Local>
  [[nodiscard]] Eigen::MatrixX<Real> correlations(Local local) const {
    Eigen::MatrixX<Real> values(graph_.sites(), graph_.sites());
    for (Site i = 0; i < graph_.sites(); ++i) {
      const Operator left = local(i).transpose();
      for (Site j = 0; j < graph_.sites(); ++j) values(i, j) = ensemble_->mean(left * local(j));
    }
    return values;
  }

  Graph graph_;
  Settings settings_;
  std::optional<detail::Description> model_;
  bool polarized_ = false;
  detail::FockSpace<Real> space_{1, 1, false};
  std::shared_ptr<const detail::Ensemble<Real>> ensemble_;
};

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
  return space_.pair(site);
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
  return ensemble_->mean(staggered_order()) / graph_.sites();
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
std::vector<double> ExactSolver<Real>::in_time(const std::vector<Operator>& observables,
                                               std::span<const double> times) const {
  for (const double time : times) {
    if (time >= 0 && time <= settings_.beta * (1 + 1e-15)) continue;
    detail::refuse("tau = ", time, " is not allowed; give a time from 0 to ", settings_.beta);
  }
  std::vector<double> values = ensemble_->correlation(observables, times);
  for (double& value : values) value /= graph_.sites();
  return values;
}

template <std::same_as<double> Real>
std::vector<double> ExactSolver<Real>::density_wave_correlation(
    std::span<const double> phases, std::span<const double> times) const {
  if (phases.size() != graph_.sites()) {
    detail::refuse("a wave has ", phases.size(), " phases; give one for each of the ",
                   graph_.sites(), " sites");
  }
  const Operator mean = space_.constant(local_density().mean());
  const auto wave = [&](double shift) {
    return total([&](Site site) -> Operator {
      return std::cos(phases[site] - shift) * (space_.number(site) - mean);
    });
  };
  return in_time({wave(0), wave(std::numbers::pi / 2)}, times);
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
Eigen::SparseMatrix<Real> ExactSolver<Real>::staggered_order() const {
  const Operator half = space_.constant(layers() / 2.0);
  return total([&](Site site) -> Operator { return space_.number(site) - half; }, -1);
}

template <std::same_as<double> Real>
double ExactSolver<Real>::staggered_susceptibility() const {
  return ensemble_->susceptibility(staggered_order()) / graph_.sites();
}

template <std::same_as<double> Real>
double ExactSolver<Real>::staggered_structure_factor() const {
  const Operator order = staggered_order();
  return ensemble_->mean(order * order) / graph_.sites();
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

#ifdef MERON_COMPILED_EXACT_SOLVER
extern template class ExactSolver<>;
#endif

}  // namespace meron
