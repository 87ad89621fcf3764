/// @file
/// The purity of a reduced density matrix.
#pragma once

#include <bit>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "meron/exact/blocks.hpp"

namespace meron::detail {

/// Whether fermions change their sign when all those in `modes` are put before the others.
inline bool sorting_is_odd(FockState state, FockState modes) {
  int passes = 0;
  for (FockState left = state & modes; left != 0; left &= left - 1) {
    passes += std::popcount(state & ~modes & (left ^ (left - 1)));
  }
  return passes % 2 != 0;
}

/// Tr ρ_A² = Σ_aa' (Σ_b ⟨a b|ρ|a' b⟩)², where a are the occupations of `modes` and `rho` has one
/// block per sector. It holds one column of ρ_A at a time.
template <class Real>
Real purity_of(const FockSpace<Real>& space, const Blocks<Real>& blocks,
               const std::vector<Eigen::MatrixX<Real>>& rho, FockState modes) {
  struct Part {
    typename Blocks<Real>::Place place;
    Real amplitude;
  };
  // Each state in the symmetric basis, and the states that have its b and its particle numbers.
  std::vector<std::vector<Part>> parts(space.states());
  for_each_element(blocks.basis().vectors, [&](FockState state, FockState vector, Real value) {
    const bool odd = space.fermionic() && sorting_is_odd(state, modes);
    parts[state].push_back({blocks.place(vector), odd ? -value : value});
  });
  std::map<std::pair<FockState, std::vector<int>>, std::vector<FockState>> groups;
  std::map<FockState, std::vector<std::pair<FockState, const std::vector<FockState>*>>> by_a;
  for (FockState state = 0; state < space.states(); ++state) {
    auto& group = groups[{state & ~modes, blocks.sectors()[blocks.place(state).sector].numbers}];
    group.push_back(state);
    by_a[state & modes].emplace_back(state, &group);
  }

  Real purity = 0;
  std::vector<Real> column(space.states());
  std::vector<std::pair<const Real*, Real>> in_sector(rho.size());  // ρ|a' b⟩: a column, a factor
  for (const auto& [a, states] : by_a) {
    for (const auto& [from, group] : states) {
      for (const auto& [place, amplitude] : parts[from]) {
        in_sector[place.sector] = {&rho[place.sector](0, place.index), amplitude};
      }
      for (const FockState to : *group) {
        for (const auto& [place, amplitude] : parts[to]) {
          const auto [elements, factor] = in_sector[place.sector];
          if (elements != nullptr) column[to & modes] += amplitude * factor * elements[place.index];
        }
      }
      for (const Part& part : parts[from]) in_sector[part.place.sector] = {};
    }
    for (const auto& [from, group] : states) {
      for (const FockState to : *group) {
        const Real element = std::exchange(column[to & modes], 0);
        purity += element * element;
      }
    }
  }
  return purity;
}

}  // namespace meron::detail
