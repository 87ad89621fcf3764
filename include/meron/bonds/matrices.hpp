/// @file
/// The Hamiltonian and the transfer matrix that a bond set generates.
///
/// Rows and columns are numbered n_a + 2 n_b for a link, and n for a site. Fermionic states are
/// (c†_a)^n_a (c†_b)^n_b |0⟩.
#pragma once

#include <Eigen/Core>
#include <Eigen/Eigenvalues>

#include "meron/bonds/bond_set.hpp"

namespace meron {
namespace detail {

template <int Size, class Element>
Eigen::Matrix<double, Size, Size> matrix_of(Element element) {
  Eigen::Matrix<double, Size, Size> matrix;
  for (unsigned lower = 0; lower < Size; ++lower) {
    for (unsigned upper = 0; upper < Size; ++upper) matrix(upper, lower) = element({lower, upper});
  }
  return matrix;
}

template <class Matrix>
Matrix boltzmann_factor(const Matrix& hamiltonian, double epsilon) {
  require_finite("epsilon", epsilon);
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(hamiltonian);
  const auto factors = (-epsilon * solver.eigenvalues()).array().exp().matrix().eval();
  return solver.eigenvectors() * factors.asDiagonal() * solver.eigenvectors().transpose();
}

/// The matrices are those of one layer's bonds, so they would miss the rest of a model.
template <class Set>
constexpr void require_bonds_alone() {
  static_assert(
      !requires { &Set::layers; } && !requires { &Set::on_site_energy; },
      "meron: matrices leave out a model's layers and on-site energy; if you mean that, "
      "pass meron::BondList(model)");
}

}  // namespace detail

/// The Hamiltonian h of a link with a coupling of 1 and the hopping sign `eta`, constant included.
template <BondSetLike Set>
Eigen::Matrix4d link_hamiltonian(const Set& set, int eta = 1, int link_type = 0) {
  detail::require_bonds_alone<Set>();
  if (eta != 1 && eta != -1) detail::refuse("eta = ", eta, " is no hopping sign; use 1 or -1");
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): converts all other sets
  const BondList list(set);
  return detail::matrix_of<4>([&](Legs legs) { return list.link_element(legs, eta, link_type); });
}

/// The Hamiltonian of a site of sublattice 0 (even) or 1 (odd), constant included.
template <BondSetLike Set>
Eigen::Matrix2d site_hamiltonian(const Set& set, unsigned sublattice) {
  detail::require_bonds_alone<Set>();
  if (sublattice > 1) detail::refuse("sublattice = ", sublattice, " does not exist; use 0 or 1");
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): converts all other sets
  const BondList list(set);
  return detail::matrix_of<2>([&](Legs legs) { return list.site_element(legs, sublattice); });
}

/// The plaquette transfer matrix exp(-ε h).
template <BondSetLike Set>
Eigen::Matrix4d transfer_matrix(const Set& set, double epsilon, int eta = 1, int link_type = 0) {
  return detail::boltzmann_factor(link_hamiltonian(set, eta, link_type), epsilon);
}

/// The transfer matrix of a site.
template <BondSetLike Set>
Eigen::Matrix2d site_transfer_matrix(const Set& set, double epsilon, unsigned sublattice) {
  return detail::boltzmann_factor(site_hamiltonian(set, sublattice), epsilon);
}

}  // namespace meron
