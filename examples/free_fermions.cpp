// A bond set of one's own: free fermions from crossed bonds, against the Fermi sum.
#include <cmath>
#include <iostream>
#include <meron/meron.hpp>
#include <numbers>
#include <vector>

// H = -Σ_links (c†_a c_b + c†_b c_a + 1 - n_a - n_b): each bond swaps two sites.
struct FreeFermions {
  static constexpr bool fermionic = true;

  static std::vector<meron::Bond> bonds() {
    using enum meron::Leg;
    return {{.name = "swap",
             .ties = {alike(lower_a, upper_b), alike(lower_b, upper_a)},
             .weight = 1,
             .sign = [](meron::Legs n) { return n[lower_a] && n[lower_b] ? -1 : 1; }}};
  }
};

// The mean of 1/(e^{βε} + 1) over the momenta, with ε = 4 - 2 cos k_x - 2 cos k_y.
static double fermi_sum(int size, double beta) {
  const auto band = [size](int k) { return 2 - (2 * std::cos(2 * std::numbers::pi * k / size)); };
  double sum = 0;
  for (int kx = 0; kx < size; ++kx) {
    for (int ky = 0; ky < size; ++ky) sum += 1 / (std::exp(beta * (band(kx) + band(ky))) + 1);
  }
  return sum / (size * size);
}

int main() {
  const auto lattice = meron::hypercubic<2>({8, 8});
  std::cout << meron::check_meron_conditions(FreeFermions{}, lattice);

  meron::Simulator simulator(lattice, FreeFermions{}, {.beta = 0.5});
  const meron::Result result = simulator.run({.sweeps = 100'000});
  const meron::Result exact{.observables = {{"density", {.mean = fermi_sum(8, 0.5)}}}};
  const meron::Comparison comparison = compare(result, exact, {.precision = 0.005});
  std::cout << result << "Fermi sum for the density: " << fermi_sum(8, 0.5) << '\n' << comparison;
  return comparison ? 0 : 1;
}
