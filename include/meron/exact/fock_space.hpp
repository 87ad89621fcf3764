/// @file
/// Fermion and spin operators as sparse matrices on all states of a small lattice.
#pragma once

#include <Eigen/SparseCore>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "meron/lattice/geometry.hpp"

namespace meron::detail {

/// Bit `layer * sites + site` of a state is that mode's occupation. For fermions, the state is the
/// product of its c† in ascending order of the bits. For spins, an occupied site points up.
using FockState = std::uint32_t;

/// Like all the heavy code of this folder it is a template, so that only its users compile it.
template <class Real>
class FockSpace {
 public:
  using Operator = Eigen::SparseMatrix<Real>;

  /// An operator's only element in one column.
  struct Image {
    FockState state;
    Real amplitude;
  };

  FockSpace(Site sites, int layers, bool fermionic)
      : sites_(sites), layers_(layers), fermionic_(fermionic) {}

  [[nodiscard]] Site sites() const { return sites_; }
  [[nodiscard]] int layers() const { return layers_; }
  [[nodiscard]] bool fermionic() const { return fermionic_; }
  [[nodiscard]] FockState states() const { return bit(0, layers_); }
  [[nodiscard]] FockState bit(Site site, int layer) const {
    return FockState{1} << ((static_cast<Site>(layer) * sites_) + site);
  }

  [[nodiscard]] int occupation(FockState state, Site site, int layer) const {
    return (state & bit(site, layer)) != 0 ? 1 : 0;
  }
  [[nodiscard]] int particles_in_layer(FockState state, int layer) const {
    return std::popcount(state & (bit(0, layer + 1) - bit(0, layer)));
  }

  /// The operator that takes each state to `image(state)`.
  template <class Function>
  [[nodiscard]] Operator mapping(Function image) const {
    Operator result(states(), states());
    result.reserve(states());
    for (FockState state = 0; state < states(); ++state) {
      result.startVec(state);
      const Image element = image(state);
      if (element.amplitude != 0) result.insertBack(element.state, state) = element.amplitude;
    }
    result.finalize();
    return result;
  }

  [[nodiscard]] Operator constant(Real value) const {
    return mapping([&](FockState state) { return Image{state, value}; });
  }
  [[nodiscard]] Operator zero() const { return Operator(states(), states()); }

  /// c, or S⁻ for spins.
  [[nodiscard]] Operator annihilate(Site site, int layer = 0) const {
    const FockState mode = bit(site, layer);
    return mapping([&](FockState state) {
      return Image{state ^ mode, occupation(state, site, layer) * exchange(state & (mode - 1))};
    });
  }
  [[nodiscard]] Operator create(Site site, int layer = 0) const {
    return annihilate(site, layer).transpose();
  }

  /// c†_a c_b + c†_b c_a.
  [[nodiscard]] Operator hop(Site a, Site b, int layer = 0) const {
    const Operator forth = create(a, layer) * annihilate(b, layer);
    return forth + Operator(forth.transpose());
  }

  /// ν = n - ½, or S³ for spins.
  [[nodiscard]] Operator nu(Site site, int layer = 0) const {
    return mapping(
        [&](FockState state) { return Image{state, occupation(state, site, layer) - Real(0.5)}; });
  }

  /// n, summed over the layers.
  [[nodiscard]] Operator number(Site site) const {
    return mapping([&](FockState state) {
      int count = 0;
      for (int layer = 0; layer < layers_; ++layer) count += occupation(state, site, layer);
      return Image{state, static_cast<Real>(count)};
    });
  }

  /// Δ = c↓c↑, which empties a full site; likewise for any other number of layers.
  [[nodiscard]] Operator pair(Site site) const {
    Operator product = annihilate(site);
    for (int layer = 1; layer < layers_; ++layer) product = annihilate(site, layer) * product;
    return product;
  }

  /// The energy `value(state)` of a site, whose states are numbered Σ n_f 2^f.
  template <class Value>
  [[nodiscard]] Operator diagonal(Site site, Value value) const {
    return mapping([&](FockState state) {
      unsigned local = 0;
      for (int layer = 0; layer < layers_; ++layer) {
        local |= static_cast<unsigned>(occupation(state, site, layer)) << layer;
      }
      return Image{state, value(local)};
    });
  }

  /// |upper⟩⟨lower| on some sites of a layer, whose states (c†_first)^n (c†_second)^n' |0⟩ are
  /// numbered n + 2n'.
  [[nodiscard]] Operator transition(std::span<const Site> sites, int layer, unsigned lower,
                                    unsigned upper) const {
    return mapping([&](FockState state) {
      Image image{state, 1};
      const auto toggle = [&](std::size_t k) {
        const FockState mode = bit(sites[k], layer);
        image.amplitude *= exchange(image.state & (mode - 1));
        image.state ^= mode;
      };
      for (std::size_t k = 0; k < sites.size(); ++k) {
        const bool filled = ((lower >> k) & 1) != 0;
        if ((occupation(state, sites[k], layer) == 1) != filled) return Image{state, 0};
        if (filled) toggle(k);
      }
      for (std::size_t k = sites.size(); k-- > 0;) {
        if (((upper >> k) & 1) != 0) toggle(k);
      }
      return image;
    });
  }

  /// Moves the particles of each site i to `target[i]`.
  [[nodiscard]] Operator permutation(std::span<const Site> target) const {
    return mapping([&](FockState state) {
      Image image{0, 1};
      for (int layer = 0; layer < layers_; ++layer) {
        for (Site site = 0; site < sites_; ++site) {
          if (occupation(state, site, layer) == 0) continue;
          const FockState mode = bit(target[site], layer);
          image.amplitude *= exchange(image.state & ~(mode - 1));
          image.state |= mode;
        }
      }
      return image;
    });
  }

 private:
  /// The sign of moving an operator past the occupied modes of `passed`.
  [[nodiscard]] Real exchange(FockState passed) const {
    return fermionic_ && std::popcount(passed) % 2 != 0 ? -1 : 1;
  }

  Site sites_;
  int layers_;
  bool fermionic_;
};

/// Calls `visit(row, column, value)` for each stored element, column by column.
template <class Real, class Visit>
void for_each_element(const Eigen::SparseMatrix<Real>& matrix, Visit visit) {
  for (Eigen::Index column = 0; column < matrix.outerSize(); ++column) {
    for (typename Eigen::SparseMatrix<Real>::InnerIterator it(matrix, column); it; ++it) {
      visit(static_cast<FockState>(it.row()), static_cast<FockState>(column), it.value());
    }
  }
}

template <class Real>
Real largest_element(const Eigen::SparseMatrix<Real>& matrix) {
  return matrix.nonZeros() == 0 ? 0 : matrix.coeffs().abs().maxCoeff();
}

template <class Real>
Eigen::SparseMatrix<Real> commutator(const Eigen::SparseMatrix<Real>& left,
                                     const Eigen::SparseMatrix<Real>& right) {
  const Eigen::SparseMatrix<Real> forth = left * right;
  const Eigen::SparseMatrix<Real> back = right * left;
  return (forth - back).pruned();
}

}  // namespace meron::detail
