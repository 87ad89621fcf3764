/// @file
/// Discrete time: thermal averages in the exact Trotter product.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "meron/description/settings.hpp"
#include "meron/exact/ensemble.hpp"
#include "meron/exact/series.hpp"
#include "meron/worldlines/time_axis.hpp"

namespace meron::detail {

/// Z = Tr T^M. One time step T is a product of sparse factors: for each Trotter layer the middle of
/// a slice, half a slice of the on-site terms, the layer's links, and the next half slice.
/// Energies, susceptibilities and windings are derivatives of Z, which a Series carries exactly.
template <class Real>
class TrotterProduct final : public Ensemble<Real> {
 public:
  using Operator = Eigen::SparseMatrix<Real>;
  using Matrix = Eigen::MatrixX<Real>;

  /// The layers break the symmetries of the lattice, so the sectors do not use them.
  /// Without `averages` it has no mean().
  TrotterProduct(Hamiltonian<Real> h, const Settings& settings, bool averages)
      : h_(std::move(h)),
        blocks_(h_, SymmetricBasis<Real>(h_.space), 20, settings.max_memory),
        beta_(settings.beta),
        steps_(static_cast<unsigned>(settings.time_steps)),
        slice_(beta_ / TimeAxis(beta_, settings.time_steps, h_.graph.trotter_layers()).slices()) {
    std::vector<Factor> half_slice;
    half_slice.reserve(h_.on_site.size());
    for (std::size_t k = 0; k < h_.on_site.size(); ++k) {
      half_slice.push_back(k == 0 || h_.on_site_steps.empty()
                               ? exponential(slice_ / 2 * h_.on_site[k])
                               : Factor{.matrix = h_.on_site_steps[k - 1]});
    }
    for (int layer = 0; layer < h_.graph.trotter_layers(); ++layer) {
      middles_.push_back(factors_.size());
      factors_.push_back({.matrix = h_.space.constant(1), .is_middle = true});
      factors_.insert(factors_.end(), half_slice.begin(), half_slice.end());
      for (std::size_t link = 0; link < h_.links.size(); ++link) {
        if (h_.graph.links()[link].trotter_layer != layer) continue;
        factors_.push_back(h_.link_steps.empty() ? exponential(beta_ / steps_ * h_.links[link])
                                                 : Factor{.matrix = h_.link_steps[link]});
        factors_.back().link = link;
      }
      factors_.insert(factors_.end(), half_slice.rbegin(), half_slice.rend());
    }
    log_partition_ = expand(unperturbed).log_partition;
    if (averages) average_slices();
  }

  [[nodiscard]] Real log_partition_function() const override { return log_partition_; }

  /// With β → β(1 + λ), a factor e^{-A} gains e^{-λA}.
  [[nodiscard]] typename Ensemble<Real>::EnergyMoments energy() const override {
    const Expansion z = expand([](const Factor& factor) -> Perturbation {
      if (factor.is_middle) return {};
      const Operator first = factor.action * factor.matrix;
      const Operator second = factor.action * first;
      return Derivatives{-first, second};
    });
    return {-z.first / beta_, std::max<Real>(0, z.second - (z.first * z.first)) / (beta_ * beta_)};
  }

  [[nodiscard]] Real mean(const Operator& observable) const override {
    return blocks_.trace(rho_, observable);
  }
  [[nodiscard]] std::vector<Real> probabilities() const override { return blocks_.diagonal(rho_); }

  /// A source e^{λ O β/N_t} at the middle of every slice.
  [[nodiscard]] Real susceptibility(const Operator& observable) const override {
    const Operator first = slice_ * observable;
    const Derivatives source{first, first * first};
    const Expansion z =
        expand([&](const Factor& factor) { return factor.is_middle ? source : Perturbation{}; });
    return z.second / beta_;
  }

  /// Tr(T^{M-m} O† T^m O)/Z at τ = mε, averaged over the slices at which T can start.
  [[nodiscard]] std::vector<double> correlation(const std::vector<Operator>& observables,
                                                std::span<const double> times) const override {
    std::vector<double> values(times.size());
    for (const std::size_t origin : middles_) {
      const Series<Matrix> once = step(origin, unperturbed);
      for (std::size_t k = 0; k < times.size(); ++k) {
        const unsigned m = whole_steps(times[k]);
        const Series<Matrix> early = power(once, m);
        const Series<Matrix> late = power(once, steps_ - m);
        const Real partition = trace_of_product(late, early, blocks_)[0];
        for (const Operator& observable : observables) {
          const Series<Operator> source{{{{}, blocks_.cut(observable)}}};
          const Series<Operator> sink{{{{}, blocks_.cut(observable.transpose())}}};
          values[k] += trace_of_product(late * sink, early * source, blocks_)[2] /
                       (partition * h_.graph.trotter_layers());
        }
      }
    }
    return values;
  }

  [[nodiscard]] std::vector<Matrix> correlation_matrices(
      const std::vector<Operator>& /*observables*/,
      std::span<const double> /*times*/) const override {
    refuse("time-steps = ", steps_, " cannot be combined with the Green function; leave out ",
           "time-steps for continuous time");
  }

  [[nodiscard]] Real purity(FockState /*modes*/) const override {
    refuse("renyi_entropy needs continuous time; leave out time-steps = ", steps_);
  }

  [[nodiscard]] Real winding_squared(int axis) const override {
    const Expansion z = expand([&](const Factor& factor) -> Perturbation {
      if (!factor.link) return {};
      const Operator twist = h_.twist(*factor.link, axis);
      const Operator first = commutator(twist, factor.matrix);
      return Derivatives{first, commutator(twist, first)};
    });
    return z.second;
  }

 private:
  /// e^{-action} = e^`log_scale` `matrix`.
  struct Factor {
    Operator matrix;
    Operator action{};
    Real log_scale = 0;
    std::optional<std::size_t> link{};
    bool is_middle = false;
  };

  /// Of a factor's matrix, by a parameter λ.
  struct Derivatives {
    Operator first;
    Operator second;
  };
  using Perturbation = std::optional<Derivatives>;
  static Perturbation unperturbed(const Factor& /*factor*/) { return {}; }

  /// ln Z, Z'/Z and Z''/Z.
  struct Expansion {
    Real log_partition;
    Real first;
    Real second;
  };

  /// By scaling and squaring. The powers of a link's term are as sparse as the term itself.
  [[nodiscard]] Factor exponential(const Operator& action) const {
    Real norm = 0;
    for (Eigen::Index k = 0; k < action.cols(); ++k) {
      if (action.col(k).nonZeros() > 0) norm = std::max(norm, action.col(k).cwiseAbs().sum());
    }
    const int squarings = norm > 0.5 ? std::ilogb(norm) + 2 : 0;
    const Operator one = h_.space.constant(1);
    Factor factor{.matrix = one, .action = action};
    for (int order = 15; order > 0; --order) {  // With a norm below ½, the rest is below 1e-18.
      const Operator product = action * factor.matrix;
      factor.matrix = one - (std::ldexp(Real(1), -squarings) / order * product);
    }
    for (int k = 0; k <= squarings; ++k) {
      if (k > 0) factor.matrix = Operator(factor.matrix * factor.matrix);
      const Real largest = largest_element(factor.matrix);
      factor.matrix /= largest;
      factor.log_scale = (2 * factor.log_scale) + std::log(largest);
    }
    return factor;
  }

  [[nodiscard]] Series<Matrix> identity() const {
    Series<Matrix> one;
    for (std::size_t k = 0; k < blocks_.sectors().size(); ++k) {
      one.orders[0][{k, k}].setIdentity(blocks_.sectors()[k].size, blocks_.sectors()[k].size);
    }
    return one;
  }

  /// By squaring.
  [[nodiscard]] Series<Matrix> power(const Series<Matrix>& base, unsigned exponent) const {
    if (exponent == 0) return identity();
    Series<Matrix> result = base;
    for (unsigned bit = std::bit_floor(exponent) / 2; bit != 0; bit /= 2) {
      result = normalised(result * result);
      if ((exponent & bit) != 0) result = normalised(result * base);
    }
    return result;
  }

  [[nodiscard]] unsigned whole_steps(double time) const {
    const double steps = time / beta_ * steps_;
    if (std::abs(steps - std::round(steps)) > 1e-6) {
      refuse("tau = ", time, " lies inside a time step; give a multiple of ", beta_ / steps_);
    }
    return static_cast<unsigned>(std::round(steps));
  }

  /// The time step from the factor `origin` round to the same factor; later times are on the left.
  template <class Perturb>
  [[nodiscard]] Series<Matrix> step(std::size_t origin, Perturb perturb) const {
    Series<Matrix> product = identity();
    for (std::size_t k = factors_.size(); k-- > 0;) {
      const Factor& factor = factors_[(origin + k) % factors_.size()];
      Series<Operator> series{{blocks_.cut(factor.matrix)}, factor.log_scale};
      if (const Perturbation derivatives = perturb(factor)) {
        series.orders[1] = blocks_.cut(derivatives->first);
        series.orders[2] = blocks_.cut(derivatives->second / 2);
      }
      product = product * series;
    }
    return normalised(std::move(product));
  }

  template <class Perturb>
  [[nodiscard]] Expansion expand(Perturb perturb) const {
    const Series<Matrix> once = step(0, perturb);
    const Series<Matrix> lower = power(once, steps_ / 2);
    const Series<Matrix> upper = steps_ % 2 == 0 ? lower : lower * once;
    const auto [zeroth, first, second] = trace_of_product(upper, lower, blocks_);
    if (!(zeroth > 0)) {
      refuse("time-steps = ", steps_, " gives a partition function that is not positive; use more");
    }
    return {std::log(zeroth) + upper.log_scale + lower.log_scale, first / zeroth,
            2 * second / zeroth};
  }

  /// The density matrix, averaged over the middles of the slices.
  void average_slices() {
    for (const auto& sector : blocks_.sectors()) {
      rho_.emplace_back(Matrix::Zero(sector.size, sector.size));
    }
    for (const std::size_t origin : middles_) {
      const Series<Matrix> all = power(step(origin, unperturbed), steps_);
      const Real trace = trace_of_product(all, identity(), blocks_)[0];
      for (const auto& [key, block] : all.orders[0]) {
        rho_[key.first] += block / (trace * h_.graph.trotter_layers());
      }
    }
  }

  Hamiltonian<Real> h_;
  Blocks<Real> blocks_;
  Real beta_;
  unsigned steps_;
  Real slice_;  ///< β/N_t.
  std::vector<Factor> factors_;
  std::vector<std::size_t> middles_;  ///< Their places in `factors_`.
  Real log_partition_ = 0;
  std::vector<Matrix> rho_;
};

}  // namespace meron::detail
