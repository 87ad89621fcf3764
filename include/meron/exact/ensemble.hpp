/// @file
/// The thermal averages from which all exact observables follow.
#pragma once

#include <Eigen/SparseCore>
#include <span>
#include <vector>

#include "meron/exact/fock_space.hpp"

namespace meron::detail {

/// Continuous and discrete time answer the same questions. Operators are as Blocks needs them.
template <class Real>
class Ensemble {
 public:
  using Operator = Eigen::SparseMatrix<Real>;

  struct EnergyMoments {
    Real mean;      ///< -∂ ln Z/∂β.
    Real variance;  ///< ∂² ln Z/∂β².
  };

  Ensemble() = default;
  Ensemble(const Ensemble&) = delete;
  Ensemble& operator=(const Ensemble&) = delete;
  virtual ~Ensemble() = default;

  [[nodiscard]] virtual Real log_partition_function() const = 0;
  [[nodiscard]] virtual EnergyMoments energy() const = 0;
  /// ⟨O⟩.
  [[nodiscard]] virtual Real mean(const Operator& observable) const = 0;
  /// See Blocks::diagonal.
  [[nodiscard]] virtual std::vector<Real> probabilities() const = 0;
  /// ∫dτ ⟨O(τ) O(0)⟩ of a symmetric O.
  [[nodiscard]] virtual Real susceptibility(const Operator& observable) const = 0;
  /// Σ_O ⟨O†(τ) O(0)⟩ at each τ from 0 to β.
  [[nodiscard]] virtual std::vector<double> correlation(const std::vector<Operator>& observables,
                                                        std::span<const double> times) const = 0;
  /// The matrix ⟨O†_i(τ) O_j(0)⟩ at each τ.
  [[nodiscard]] virtual std::vector<Eigen::MatrixX<Real>> correlation_matrices(
      const std::vector<Operator>& observables, std::span<const double> times) const = 0;
  [[nodiscard]] virtual Real winding_squared(int axis) const = 0;
  /// Tr ρ_A² of the modes in this mask. No sectors may be merged.
  [[nodiscard]] virtual Real purity(FockState modes) const = 0;
};

}  // namespace meron::detail
