/// @file
/// A basis of states that are even or odd under the reflections and half shifts of a lattice.
#pragma once

#include <cmath>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "meron/exact/hamiltonian.hpp"

namespace meron::detail {

/// For each axis, the permutations x → L - 1 - x and x → x + L/2 of the sites, where they map the
/// sites onto themselves. Each is its own inverse, and they all commute.
inline std::vector<std::vector<Site>> lattice_involutions(const Geometry& geometry) {
  std::map<std::pair<Site, Site>, Site> site_at;
  for (Site site = 0; site < geometry.positions.size(); ++site) {
    const auto [cell, basis] = geometry.positions[site];
    if (!site_at.emplace(std::pair(cell, basis), site).second) return {};
  }
  std::vector<std::vector<Site>> involutions;
  Site stride = 1;
  for (const int signed_extent : geometry.extents) {
    if (signed_extent < 1 || site_at.empty()) return {};
    const auto extent = static_cast<Site>(signed_extent);
    const auto add = [&](auto move) {
      std::vector<Site> target;
      for (const auto& [cell, basis] : geometry.positions) {
        const Site x = cell / stride % extent;
        const auto found = site_at.find({cell - (x * stride) + (move(x) * stride), basis});
        if (found == site_at.end()) return;
        target.push_back(found->second);
      }
      involutions.push_back(std::move(target));
    };
    if (extent > 1) add([&](Site x) { return extent - 1 - x; });
    if (extent > 2 && extent % 2 == 0) add([&](Site x) { return (x + (extent / 2)) % extent; });
    stride *= extent;
  }
  return involutions;
}

/// An orthonormal basis. Vector k is a combination of state k and its images under the symmetries.
template <class Real>
struct SymmetricBasis {
  using Operator = Eigen::SparseMatrix<Real>;

  Operator vectors;                  ///< In the columns.
  std::vector<unsigned> parities{};  ///< Per vector, a bit for each symmetry under which it is odd.

  /// The occupation numbers themselves.
  explicit SymmetricBasis(const FockSpace<Real>& space)
      : vectors(space.constant(1)), parities(space.states()) {}

  /// Uses those lattice_involutions that do commute with `h`, to rounding.
  explicit SymmetricBasis(const Hamiltonian<Real>& h) : SymmetricBasis(h.space) {
    const Operator links = h.sum(h.links);
    const Operator on_site = h.sum(h.on_site);
    for (const std::vector<Site>& target : lattice_involutions(h.graph.geometry())) {
      const Operator symmetry = h.space.permutation(target);
      const auto commutes = [&](const Operator& term) {
        return largest_element(commutator(symmetry, term)) <= 1e-14 * largest_element(term);
      };
      if (commutes(links) && commutes(on_site)) split(symmetry);
    }
  }

  /// An operator in this basis, without the rounding errors that stand for its zeros.
  [[nodiscard]] Operator transform(const Operator& matrix) const {
    const Operator right = matrix * vectors;
    Operator result = Operator(vectors.transpose()) * right;
    result.prune(largest_element(result), 1e-15);
    return result;
  }

 private:
  /// The symmetry takes each vector to ± itself or to ± a partner; partners are mixed.
  void split(const Operator& symmetry) {
    std::vector<Eigen::Triplet<Real, FockState>> mixing;
    for_each_element(transform(symmetry), [&](FockState partner, FockState k, Real value) {
      if (std::abs(value) < 0.5) return;
      const bool odd = partner == k ? value < 0 : partner < k;
      parities[k] = (2 * parities[k]) + (odd ? 1 : 0);
      const Real norm = partner == k ? 1 : std::sqrt(Real(0.5));
      mixing.emplace_back(k, k, norm);
      if (partner != k) mixing.emplace_back(partner, k, odd == (value < 0) ? norm : -norm);
    });
    Operator rotation(vectors.rows(), vectors.cols());
    rotation.setFromTriplets(mixing.begin(), mixing.end());
    vectors = vectors * rotation;
  }
};

}  // namespace meron::detail
