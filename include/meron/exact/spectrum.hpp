/// @file
/// Continuous time: thermal averages from all eigenvalues and eigenvectors.
#pragma once

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "meron/description/settings.hpp"
#include "meron/exact/blocks.hpp"
#include "meron/exact/ensemble.hpp"
#include "meron/exact/purity.hpp"

namespace meron::detail {

/// Energies are counted from the ground state, so that no weight exceeds 1 at any β.
template <class Real>
class Spectrum final : public Ensemble<Real> {
 public:
  using Operator = Eigen::SparseMatrix<Real>;
  using Matrix = Eigen::MatrixX<Real>;
  using Array = Eigen::ArrayX<Real>;

  /// Without `averages`, which take most of the time, it gives only ln Z and the energy.
  Spectrum(Hamiltonian<Real> h, const Settings& settings, bool averages)
      : h_(std::move(h)),
        blocks_(h_, SymmetricBasis<Real>(h_), 4, settings.max_memory),
        beta_(settings.beta) {
    BlockMatrix<Operator> matrix = blocks_.cut(h_.total());
    for (std::size_t k = 0; k < blocks_.sectors().size(); ++k) {
      const Eigen::Index size = blocks_.sectors()[k].size;
      const Operator& block = matrix.try_emplace({k, k}, size, size).first->second;
      const Eigen::SelfAdjointEigenSolver<Matrix> solver(
          Matrix(block), averages ? Eigen::ComputeEigenvectors : Eigen::EigenvaluesOnly);
      if (solver.info() != Eigen::Success) {
        throw std::runtime_error("the eigenvalues did not converge; use smaller couplings");
      }
      levels_.push_back({.energies = solver.eigenvalues()});
      if (averages) levels_.back().vectors = solver.eigenvectors();
      ground_ = std::min(ground_, levels_.back().energies[0]);
    }
    for (std::size_t k = 0; k < levels_.size(); ++k) {
      levels_[k].energies -= ground_;
      partition_ += multiplicity(k) * decay(k, beta_).sum();
    }
    for (std::size_t k = 0; k < levels_.size(); ++k) {
      Levels& levels = levels_[k];
      levels.weights = decay(k, beta_) / partition_;
      if (!averages) continue;
      const Matrix weighted = levels.vectors * levels.weights.matrix().asDiagonal();
      rho_.emplace_back(weighted * levels.vectors.transpose());
    }
  }

  [[nodiscard]] Real log_partition_function() const override {
    return std::log(partition_) - (beta_ * ground_);
  }

  [[nodiscard]] typename Ensemble<Real>::EnergyMoments energy() const override {
    Real above = 0;
    for (std::size_t k = 0; k < levels_.size(); ++k) {
      above += multiplicity(k) * (levels_[k].weights * levels_[k].energies).sum();
    }
    Real variance = 0;
    for (std::size_t k = 0; k < levels_.size(); ++k) {
      const Levels& levels = levels_[k];
      variance += multiplicity(k) * (levels.weights * (levels.energies - above).square()).sum();
    }
    return {ground_ + above, variance};
  }

  [[nodiscard]] Real mean(const Operator& observable) const override {
    return blocks_.trace(rho_, observable);
  }
  [[nodiscard]] std::vector<Real> probabilities() const override { return blocks_.diagonal(rho_); }

  /// Σ_mn O_mn² (w_n - w_m)/(E_m - E_n). For an antisymmetric O that is ∫dτ ⟨O†(τ) O(0)⟩.
  [[nodiscard]] Real susceptibility(const Operator& observable) const override {
    Real sum = 0;
    for (const auto& [key, block] : blocks_.cut(observable)) {
      const auto [to, from] = key;
      if (to > from) continue;  // Its transpose gives the same.
      const Matrix squares = elements_of(block, to, from).cwiseAbs2();
      Real part = 0;
      for (Eigen::Index n = 0; n < squares.cols(); ++n) {
        for (Eigen::Index m = 0; m < squares.rows(); ++m) {
          part += squares(m, n) * time_integral(levels_[to], m, levels_[from], n);
        }
      }
      sum += (to == from ? 1 : 2) * multiplicity(from) * part;
    }
    return sum;
  }

  [[nodiscard]] std::vector<double> correlation(const std::vector<Operator>& observables,
                                                std::span<const double> times) const override {
    std::vector<double> values(times.size());
    for (const Operator& observable : observables) {
      for (const auto& [key, block] : blocks_.cut(observable)) {
        const std::vector<double> sums =
            in_time(elements_of(block, key.first, key.second).cwiseAbs2(), key, times);
        for (std::size_t k = 0; k < times.size(); ++k) values[k] += sums[k];
      }
    }
    return values;
  }

  [[nodiscard]] std::vector<Matrix> correlation_matrices(
      const std::vector<Operator>& observables, std::span<const double> times) const override {
    const auto count = static_cast<Eigen::Index>(observables.size());
    BlockMatrix<std::vector<Family>> families;
    for (Eigen::Index k = 0; k < count; ++k) {
      for (const auto& [key, block] : blocks_.cut(observables[static_cast<std::size_t>(k)])) {
        join_family(families[key], block, k, count);
      }
    }
    std::vector<Matrix> values(times.size(), Matrix::Zero(count, count));
    for (const auto& [key, members] : families) {
      const auto [to, from] = key;
      std::vector<Matrix> elements;
      for (const Family& family : members) elements.push_back(elements_of(family.block, to, from));
      for (std::size_t a = 0; a < members.size(); ++a) {
        for (std::size_t b = 0; b <= a; ++b) {
          Matrix signs = members[a].signs * members[b].signs.transpose();
          if (a != b) signs += Matrix(signs.transpose());
          const std::vector<double> sums =
              in_time(elements[a].cwiseProduct(elements[b]), key, times);
          for (std::size_t k = 0; k < times.size(); ++k) values[k] += sums[k] * signs;
        }
      }
    }
    return values;
  }

  /// Second-order perturbation theory in the twist: Z''/Z = -β⟨H''⟩ + β∫dτ ⟨H'(τ) H'(0)⟩, where
  /// the current H' is antisymmetric.
  [[nodiscard]] Real winding_squared(int axis) const override {
    Operator first = h_.space.zero();
    Operator second = h_.space.zero();
    for (std::size_t link = 0; link < h_.links.size(); ++link) {
      const Operator twist = h_.twist(link, axis);
      const Operator current = commutator(twist, h_.links[link]);
      first += current;
      second += commutator(twist, current);
    }
    return -beta_ * (mean(second) + susceptibility(first));
  }

  [[nodiscard]] Real purity(FockState modes) const override {
    return purity_of(h_.space, blocks_, rho_, modes);
  }

 private:
  struct Levels {
    Array energies;
    Array weights{};
    Matrix vectors{};
  };

  /// Operators that a symmetry maps onto each other have the same block, up to its sign.
  struct Family {
    Operator block;
    Eigen::VectorX<Real> signs;  ///< By operator; 0 for those with another block.
  };

  [[nodiscard]] Real multiplicity(std::size_t sector) const {
    return blocks_.sectors()[sector].multiplicity;
  }

  /// e^{-τE}. Eigen's own exp does not reach 0.
  [[nodiscard]] Array decay(std::size_t sector, Real time) const {
    return levels_[sector].energies.unaryExpr([&](Real value) { return std::exp(-time * value); });
  }

  [[nodiscard]] Matrix elements_of(const Operator& block, std::size_t to, std::size_t from) const {
    const Matrix left = Matrix(levels_[to].vectors.transpose()) * block;
    return left * levels_[from].vectors;
  }

  /// Σ_mn products_mn e^{-τE_m - (β - τ)E_n}/Z at each τ, for the block between two sectors.
  [[nodiscard]] std::vector<double> in_time(const Matrix& products,
                                            std::pair<std::size_t, std::size_t> sectors,
                                            std::span<const double> times) const {
    const auto [to, from] = sectors;
    std::vector<double> sums;
    for (const double time : times) {
      const Eigen::VectorX<Real> right = decay(from, beta_ - time);
      const Array left = products * right;
      sums.push_back(multiplicity(from) * (decay(to, time) * left).sum() / partition_);
    }
    return sums;
  }

  /// Makes `block` that of operator k of `count`.
  static void join_family(std::vector<Family>& families, const Operator& block, Eigen::Index k,
                          Eigen::Index count) {
    for (Family& family : families) {
      for (const Real sign : {1, -1}) {
        if (largest_element(Operator(block - (sign * family.block))) > 1e-13) continue;
        family.signs[k] = sign;
        return;
      }
    }
    families.push_back({block, Eigen::VectorX<Real>::Unit(count, k)});
  }

  /// ∫dτ e^{-τE_m - (β - τ)E_n}/Z, without cancellation for levels that are nearly degenerate.
  [[nodiscard]] Real time_integral(const Levels& left, Eigen::Index m, const Levels& right,
                                   Eigen::Index n) const {
    const Real gap = std::abs(left.energies[m] - right.energies[n]);
    if (beta_ * gap > 0.5) return std::abs(left.weights[m] - right.weights[n]) / gap;
    const Real lower = std::max(left.weights[m], right.weights[n]);
    return lower * (gap == 0 ? beta_ : -std::expm1(-beta_ * gap) / gap);
  }

  Hamiltonian<Real> h_;
  Blocks<Real> blocks_;
  Real beta_;
  Real ground_ = std::numeric_limits<Real>::infinity();
  Real partition_ = 0;  ///< Z e^{βE₀}.
  std::vector<Levels> levels_;
  std::vector<Matrix> rho_;
};

}  // namespace meron::detail
