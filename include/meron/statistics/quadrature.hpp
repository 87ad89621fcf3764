/// @file
/// Gauss-Legendre quadrature on [0, 1].
#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

namespace meron::detail {

struct QuadratureNode {
  double place;
  double weight;
  /// The weights of the two highest coefficients that the nodes resolve, in orthonormal Legendre
  /// polynomials. The rule is exact to twice their degree, and misses about one coefficient there.
  std::array<double, 2> highest;
};

/// At least three.
inline std::vector<QuadratureNode> gauss_legendre(int count) {
  std::vector<QuadratureNode> nodes;
  const double n = count;
  for (int k = 0; k < count; ++k) {
    double x = -std::cos(std::numbers::pi * (k + 0.75) / (n + 0.5));
    std::array<double, 3> p{};  // P_n, P_{n-1} and P_{n-2} at x
    double slope = 0;
    for (int newton = 0; newton < 8; ++newton) {
      p = {1, 0, 0};
      for (int m = 1; m <= count; ++m) {
        p = {((((2 * m) - 1) * x * p[0]) - ((m - 1) * p[1])) / m, p[0], p[1]};
      }
      slope = n * (p[1] - (x * p[0])) / (1 - (x * x));
      x -= p[0] / slope;
    }
    const double weight = 1 / ((1 - (x * x)) * slope * slope);
    nodes.push_back(
        {(1 + x) / 2,
         weight,
         {weight * std::sqrt((2 * n) - 1) * p[1], weight * std::sqrt((2 * n) - 3) * p[2]}});
  }
  return nodes;
}

}  // namespace meron::detail
