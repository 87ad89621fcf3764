/// @file
/// Block matrices that carry their first two derivatives through a product.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "meron/exact/blocks.hpp"

namespace meron::detail {

/// e^`log_scale` (A₀ + λA₁ + λ²A₂). A₀ is block diagonal, so only the diagonal blocks of A₂ can
/// reach a trace, and only they are kept.
template <class Matrix>
struct Series {
  std::array<BlockMatrix<Matrix>, 3> orders{};
  double log_scale = 0;
};

/// The right factor may be sparse.
template <class Matrix, class Right>
Series<Matrix> operator*(const Series<Matrix>& left, const Series<Right>& right) {
  Series<Matrix> product{.log_scale = left.log_scale + right.log_scale};
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; i + j < 3; ++j) {
      const BlockMatrix<Right>& factors = right.orders.at(j);
      for (const auto& [key, block] : left.orders.at(i)) {
        const auto last = factors.lower_bound({key.second + 1, 0});
        for (auto it = factors.lower_bound({key.second, 0}); it != last; ++it) {
          const std::size_t column = it->first.second;
          if (i + j != 1 && column != key.first) continue;
          Matrix& sum = product.orders.at(i + j)[{key.first, column}];
          if (sum.size() == 0) sum.setZero(block.rows(), it->second.cols());
          sum.noalias() += block * it->second;
        }
      }
    }
  }
  return product;
}

/// Moves the size of A₀ into the scale.
/// @throws InputError if terms that matter may have been lost to underflow.
template <class Matrix>
Series<Matrix> normalised(Series<Matrix> series) {
  double largest = 0;
  for (const auto& [key, block] : series.orders[0]) {
    largest = std::max(largest, block.cwiseAbs().maxCoeff());
  }
  if (!(largest > 1e-150)) {
    refuse("time-steps gives a step so long that the Trotter product underflows; use more steps");
  }
  for (BlockMatrix<Matrix>& order : series.orders) {
    for (auto& [key, block] : order) block /= largest;
  }
  series.log_scale += std::log(largest);
  return series;
}

/// The three orders of Tr(left × right), without the scales. It costs no matrix product.
template <class Matrix, class Real>
std::array<Real, 3> trace_of_product(const Series<Matrix>& left, const Series<Matrix>& right,
                                     const Blocks<Real>& blocks) {
  std::array<Real, 3> trace{};
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; i + j < 3; ++j) {
      for (const auto& [key, block] : left.orders.at(i)) {
        const auto other = right.orders.at(j).find({key.second, key.first});
        if (other == right.orders.at(j).end()) continue;
        trace.at(i + j) += blocks.sectors()[key.first].multiplicity *
                           block.cwiseProduct(other->second.transpose()).sum();
      }
    }
  }
  return trace;
}

}  // namespace meron::detail
