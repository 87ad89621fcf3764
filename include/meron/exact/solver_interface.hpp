/// @file
/// What the exact solver offers. Its members are defined in solver.hpp.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <concepts>
#include <memory>
#include <numbers>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "meron/description/settings.hpp"
#include "meron/exact/ensemble.hpp"
#include "meron/exact/hamiltonian.hpp"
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
  [[nodiscard]] bool fermionic() const { return space_.fermionic(); }
  /// For the library. Null unless the model is made of terms.
  [[nodiscard]] std::shared_ptr<const detail::Translation> translation() const {
    return model_ ? model_->translation : nullptr;
  }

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

  /// The chance of each set of occupations. In its index, bit `layer` × V + i is n_i of that layer.
  [[nodiscard]] std::vector<double> probabilities() const;
  [[nodiscard]] Eigen::MatrixXd density_correlation() const;  ///< ⟨n_i n_j⟩.
  /// Σ_ij cos(φ_i - φ_j) ⟨(n_i(τ) - n)(n_j(0) - n)⟩/V at each τ from 0 to β, with a phase φ per
  /// site and the mean density n.
  [[nodiscard]] std::vector<double> density_wave_correlation(std::span<const double> phases,
                                                             std::span<const double> times) const;
  /// ⟨S³_i S³_j⟩, with S³ = (n↑ - n↓)/2 for two layers and n - ½ for one.
  [[nodiscard]] Eigen::MatrixXd spin_correlation() const;
  /// As density_wave_correlation, for S³ about its mean.
  [[nodiscard]] std::vector<double> spin_wave_correlation(std::span<const double> phases,
                                                          std::span<const double> times) const;
  /// The matrix ⟨c_i(τ) c†_j(0)⟩ of the first layer at each τ from 0 to β, in continuous time.
  [[nodiscard]] std::vector<Eigen::MatrixXd> green_function(std::span<const double> times) const;
  [[nodiscard]] Eigen::MatrixXd pair_correlation() const;  ///< ⟨Δ†_i Δ_j⟩.
  /// ⟨Δ†(τ) Δ(0)⟩/V with Δ = Σ Δ_i, at each τ from 0 to β; in discrete time, at multiples of ε.
  [[nodiscard]] std::vector<double> pair_correlation(std::span<const double> times) const;
  /// The same for Σ_i ⟨Δ†_i(τ) Δ_i(0)⟩/V.
  [[nodiscard]] std::vector<double> local_pair_correlation(std::span<const double> times) const;

  /// ∂⟨S³⟩/∂h per site, for two spins.
  [[nodiscard]] double spin_susceptibility() const;
  /// ∫dτ ⟨O(τ) O(0)⟩/V with O = Δ + Δ†.
  [[nodiscard]] double pair_susceptibility() const;
  /// The same with O = Σ Sˣ_i of the bonds, whose signs may differ from those of a model's terms.
  [[nodiscard]] double transverse_susceptibility() const;
  /// The same with O = Σ ±ν_i, summed over the layers.
  [[nodiscard]] double staggered_susceptibility() const;
  /// The same with O = Σ ±S³_i.
  [[nodiscard]] double staggered_spin_susceptibility() const;
  /// The same with O = Σ `weights[link]` h_link, where h_link is the link's term of H.
  [[nodiscard]] double link_susceptibility(std::span<const double> weights) const;
  /// ⟨Oⁿ⟩ at equal times, with O = Σ ±ν_i.
  [[nodiscard]] double staggered_moment(int n) const;
  /// The same with O = Σ `weights[i]` ν_i, or with S³_i in place of ν_i.
  [[nodiscard]] double moment(std::span<const double> weights, int n, bool of_spin = false) const;
  /// ∫dτ (⟨O(τ) O(0)⟩ - ⟨O⟩²)/V for such an O.
  [[nodiscard]] double order_susceptibility(std::span<const double> weights, bool of_spin) const;
  /// ⟨O²⟩/V at equal times, with O = Σ ±ν_i.
  [[nodiscard]] double staggered_structure_factor() const;
  /// ⟨W²⟩ of the particles round an axis; 0 if it is open.
  [[nodiscard]] double winding_squared(int axis) const;
  /// -ln Tr ρ_A² of these sites, in continuous time.
  [[nodiscard]] double renyi_entropy(std::span<const Site> region) const;

  /// Adds -μN to H, with the μ that gives this mean density, and returns that μ.
  /// @throws InputError unless the density lies between 0 and the layers.
  double fix_density(double density);

 private:
  using Operator = Eigen::SparseMatrix<Real>;

  void start(const detail::Description& model);
  void start(detail::Hamiltonian<Real> h);
  [[nodiscard]] std::shared_ptr<const detail::Ensemble<Real>> solve(detail::Hamiltonian<Real> h,
                                                                    bool averages) const;
  /// The ensemble in which no sectors of the layers are merged.
  [[nodiscard]] std::shared_ptr<const detail::Ensemble<Real>> with_layers_apart() const;
  /// Turns a c or Δ of the bonds into that of the model as it was written.
  [[nodiscard]] Real sign(Site site) const { return translation() ? translation()->sign(site) : 1; }
  [[nodiscard]] Operator spin(Site site) const;
  [[nodiscard]] Operator pair(Site site) const;
  [[nodiscard]] Operator order(std::span<const double> weights, bool of_spin = false) const;
  [[nodiscard]] std::vector<double> staggered() const;
  /// Per site, of a particle number or a spin to its own field.
  [[nodiscard]] double response(const Operator& observable, Real mean) const;
  [[nodiscard]] std::vector<double> in_time(const std::vector<Operator>& observables,
                                            std::span<const double> times) const;

  void check_times(std::span<const double> times) const;

  /// Σ_ij cos(φ_i - φ_j) ⟨O_i(τ) O_j(0)⟩/V with O_i = `local(i)` - `mean`.
  template <class Local>
  [[nodiscard]] std::vector<double> wave_correlation(Local local, Real mean,
                                                     std::span<const double> phases,
                                                     std::span<const double> times) const {
    if (phases.size() != graph_.sites()) {
      detail::refuse("a wave has ", phases.size(), " phases; give one for each of the ",
                     graph_.sites(), " sites");
    }
    const auto wave = [&](double shift) {
      return total([&](Site site) -> Operator {
        return std::cos(phases[site] - shift) * (local(site) - space_.constant(mean));
      });
    };
    return in_time({wave(0), wave(std::numbers::pi / 2)}, times);
  }

  /// Σ_i `local(i)`, with `odd_sign` on the odd sites.
  template <class Local>
  [[nodiscard]] Operator total(Local local, Real odd_sign = 1) const {
    Operator sum = space_.zero();
    for (Site site = 0; site < graph_.sites(); ++site) {
      sum += (odd_sign == 1 || graph_.sublattice(site) == 0 ? 1 : odd_sign) * local(site);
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
  std::shared_ptr<const detail::Hamiltonian<Real>> hamiltonian_;
  bool polarized_ = false;
  detail::FockSpace<Real> space_{1, 1, false};
  std::shared_ptr<const detail::Ensemble<Real>> ensemble_;
};

#if defined(MERON_COMPILED) || defined(MERON_COMPILED_EXACT_SOLVER)
extern template class ExactSolver<>;
#endif

}  // namespace meron
