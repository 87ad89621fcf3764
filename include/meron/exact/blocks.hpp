/// @file
/// The sectors of states that a Hamiltonian does not mix, and matrices cut along them.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "meron/exact/symmetry.hpp"

namespace meron {

/// The most states of one sector that exact diagonalisation takes. Its time grows as their cube.
inline constexpr int max_exact_sector = 2048;

namespace detail {

/// The blocks of a matrix that are not zero, by the sectors of their rows and their columns.
template <class Matrix>
using BlockMatrix = std::map<std::pair<std::size_t, std::size_t>, Matrix>;

/// Sorts the vectors of a basis by their parities and by the particle number of each layer; if H
/// changes that, then by the number modulo 2; if it changes that too, by the parities alone.
///
/// If H treats the layers alike and conserves their numbers, only one of the sectors that differ by
/// a permutation of the layers is kept, with a multiplicity. Then an operator to be averaged must
/// not change, up to its sign, under such permutations.
template <class Real>
class Blocks {
 public:
  using Operator = Eigen::SparseMatrix<Real>;
  using Matrix = Eigen::MatrixX<Real>;

  struct Sector {
    Eigen::Index size = 0;
    Real multiplicity = 1;
    std::vector<int> numbers{};  ///< Of each layer, as far as they are conserved.
  };
  struct Place {
    std::size_t sector = 0;
    Eigen::Index index = -1;  ///< -1 in a sector that is left out.
  };

  /// @param copies How many block-diagonal matrices the caller is going to hold.
  /// @throws InputError if a sector is too large, or the matrices exceed `max_memory` bytes.
  Blocks(const Hamiltonian<Real>& h, SymmetricBasis<Real> basis, double copies, double max_memory)
      : basis_(std::move(basis)), places_(h.space.states()) {
    const int modulus = conserved_modulus(h);
    const bool permutes = h.treats_layers_alike && modulus > max_exact_modes;
    std::map<std::pair<std::vector<int>, unsigned>, std::size_t> labels;
    std::vector<int> numbers;
    for (FockState state = 0; state < h.space.states(); ++state) {
      numbers.clear();
      for (int layer = 0; layer < h.space.layers(); ++layer) {
        numbers.push_back(h.space.particles_in_layer(state, layer) % modulus);
      }
      if (permutes && !std::ranges::is_sorted(numbers)) continue;
      const auto [label, is_new] =
          labels.try_emplace({numbers, basis_.parities[state]}, sectors_.size());
      if (is_new)
        sectors_.push_back(
            {.multiplicity = permutes ? arrangements(numbers) : 1, .numbers = numbers});
      places_[state] = {label->second, sectors_[label->second].size++};
    }
    check_size(h.space.sites(), copies, max_memory);
  }

  [[nodiscard]] const std::vector<Sector>& sectors() const { return sectors_; }
  [[nodiscard]] const SymmetricBasis<Real>& basis() const { return basis_; }
  /// Of a vector of the basis.
  [[nodiscard]] Place place(FockState vector) const { return places_[vector]; }

  /// Cuts an operator that is given on the occupation numbers.
  [[nodiscard]] BlockMatrix<Operator> cut(const Operator& matrix) const {
    BlockMatrix<std::vector<Eigen::Triplet<Real, Eigen::Index>>> elements;
    for_each_element(basis_.transform(matrix), [&](FockState row, FockState column, Real value) {
      const Place to = places_[row];
      const Place from = places_[column];
      if (to.index < 0 || from.index < 0) return;
      elements[{to.sector, from.sector}].emplace_back(to.index, from.index, value);
    });
    BlockMatrix<Operator> blocks;
    for (const auto& [key, list] : elements) {
      Operator& block = blocks[key];
      block.resize(sectors_[key.first].size, sectors_[key.second].size);
      block.setFromTriplets(list.begin(), list.end());
    }
    return blocks;
  }

  /// ⟨s|ρ|s⟩ for each state s of the occupations, and 0 in a sector that is left out.
  [[nodiscard]] std::vector<Real> diagonal(const std::vector<Matrix>& rho) const {
    std::vector<std::vector<std::pair<Place, Real>>> parts(places_.size());
    for_each_element(basis_.vectors, [&](FockState state, FockState vector, Real value) {
      if (places_[vector].index >= 0) parts[state].emplace_back(places_[vector], value);
    });
    std::vector<Real> values(places_.size());
    for (std::size_t state = 0; state < values.size(); ++state) {
      for (const auto& [to, left] : parts[state]) {
        for (const auto& [from, right] : parts[state]) {
          if (to.sector != from.sector) continue;
          values[state] += left * right * rho[to.sector](to.index, from.index);
        }
      }
    }
    return values;
  }

  /// Tr(ρ matrix), for one block of ρ per sector.
  [[nodiscard]] Real trace(const std::vector<Matrix>& rho, const Operator& matrix) const {
    Real sum = 0;
    for_each_element(basis_.transform(matrix), [&](FockState row, FockState column, Real value) {
      const Place to = places_[row];
      const Place from = places_[column];
      if (to.index < 0 || from.index < 0 || to.sector != from.sector) return;
      sum += sectors_[to.sector].multiplicity * value * rho[to.sector](from.index, to.index);
    });
    return sum;
  }

 private:
  /// Every term conserves the particle number of each layer modulo this.
  static int conserved_modulus(const Hamiltonian<Real>& h) {
    int modulus = max_exact_modes + 1;
    for (const auto* terms : {&h.links, &h.on_site}) {
      for (const Operator& term : *terms) {
        for_each_element(term, [&](FockState row, FockState column, Real value) {
          // All layers share the bonds, so the first shows every change that any of them can make.
          const int change =
              h.space.particles_in_layer(row, 0) - h.space.particles_in_layer(column, 0);
          if (value != 0 && change != 0) modulus = std::min(modulus, change % 2 == 0 ? 2 : 1);
        });
      }
    }
    return modulus;
  }

  /// The number of different orders of sorted numbers.
  static Real arrangements(std::vector<int> numbers) {
    Real count = 1;
    while (std::ranges::next_permutation(numbers).found) ++count;
    return count;
  }

  void check_size(Site sites, double copies, double max_memory) const {
    Eigen::Index largest = 0;
    double bytes = 0;
    for (const Sector& sector : sectors_) {
      largest = std::max(largest, sector.size);
      bytes += copies * sizeof(Real) * static_cast<double>(sector.size * sector.size);
    }
    if (largest > max_exact_sector) {
      refuse("a size of ", sites, " sites is too large for method = exact here: a sector has ",
             largest, " states, and the limit is ", max_exact_sector,
             "; use a smaller lattice or another method");
    }
    if (bytes > max_memory) {
      refuse("method = exact needs about ", bytes, " bytes on ", sites,
             " sites, more than max-memory = ", max_memory, "; raise it or use a smaller lattice");
    }
  }

  SymmetricBasis<Real> basis_;
  std::vector<Place> places_;
  std::vector<Sector> sectors_;
};

}  // namespace detail
}  // namespace meron
