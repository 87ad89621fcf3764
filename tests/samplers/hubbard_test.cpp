#include <cstdint>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/lattice/disorder.hpp"
#include "samplers/reference_rows.hpp"
#include "statistics/series.hpp"

namespace hubbard_test {
using namespace meron;

Lattice<2> ladder() { return hypercubic<2>({3, 2}, {{Boundary::open}}); }

TEST_CASE("The worm reproduces the exact table", "[slow]") {
  for (const Reference& row : exact_references("hubbard")) {
    const auto sweeps = static_cast<std::uint64_t>(row.U == -0.001 ? 200'000 : 20'000);
    const Result result = check_row(row, row.hubbard(), row.settings(), sweeps);
    // Without the pairs of nearly weightless merons this would be 1.5e-4 too low.
    if (row.U == -0.001)
      check_agrees(result, "double_occupancy", row["double_occupancy"].value, 1e-5);
  }
}

TEST_CASE("The worm is exact for tiny and for extreme parameters", "[slow]") {
  const auto [beta, mu, U] = GENERATE(table<double, double, double>({{1.9, 1e-6, 0},
                                                                     {1.9, 0.03, 0},
                                                                     {1.9, -0.2, -1e-5},
                                                                     {1.9, 1, -1e-3},
                                                                     {1.9, 1, 1e-3},
                                                                     {1.9, 0, 0.5},
                                                                     {0.3, 1, -1},
                                                                     {20, 1.2, 0},
                                                                     {20, -0.05, -0.05},
                                                                     {3, 4.5, 0},
                                                                     {2, 1, -30}}));
  CAPTURE(beta, mu, U);
  check_against_exact(ladder(), Hubbard{.U = U, .mu = mu}, {.beta = beta},
                      {.sweeps = 30'000, .precision = 0.03});
}

TEST_CASE("Long-lived merons on a cold ring need many sweeps, and a short run says so", "[slow]") {
  const Settings settings{.beta = 20, .seed = GENERATE(1U, 2U), .warmup = 500};
  Simulator simulator(hypercubic<1>({4}), Hubbard{.U = -1e-6, .mu = 1e-4}, settings);
  CHECK(series::warns(simulator.run({.sweeps = 3000}), "light-loop sector was hardly visited"));
  if (!is_long_tier()) return;
  const Result result = simulator.run({.sweeps = 57'000});
  CHECK_FALSE(series::warns(result, "hardly visited"));
  // Without the pairs of merons this would be 0.50000018.
  check_agrees(result, "double_occupancy", 0.500003045, 1.5e-6);
}

TEST_CASE("A hot run does not miss light loops") {
  const Hubbard model{.U = GENERATE(0.0, -1.0), .mu = 1};
  Simulator simulator(hypercubic<2>({4, 4}), model, {.beta = 0.5});
  CHECK_FALSE(series::warns(simulator.run({.sweeps = 500}), "hardly visited"));
}

TEST_CASE("Far past saturation all sites are full") {
  Simulator simulator(ladder(), Hubbard{.mu = 50}, {.beta = 20});
  const Result result = simulator.run({.sweeps = 2000});
  check_agrees(result, "density", 2, 1e-9);
  // Sums over the one-pair excitations 2μ - ε_k, which lie between 2μ - 12 and 2μ.
  CHECK(result["pair_susceptibility"].mean > 2 / 100.0);
  CHECK(result["pair_susceptibility"].mean < 2 / 88.0);
}

TEST_CASE("Long loops do not overflow with repulsion") {
  Simulator simulator(hypercubic<1>({4}), Hubbard{.U = 400, .mu = 3}, {.beta = 10, .warmup = 200});
  const Result result = simulator.run({.sweeps = 2000});
  check_agrees(result, "density", 1, 1e-4);
  // The singlet of the Heisenberg ring with J = 2 has the energy -4, and pairs add O(1/U).
  check_agrees(result, "energy", -100 - 3 - 1.25, 0.03, 0.002);
}

TEST_CASE("The worm is exact with disorder in the potential and the couplings", "[slow]") {
  const auto lattice = with_couplings(hypercubic<1>({6}), {0.3, 1.7, 1, 0.1, 2.5, 0.8});
  const Hubbard model{.U = GENERATE(0.0, -0.7, 1.0), .site_mu = {3, -2, 0.4, 0, -0.1, 1.5}};
  check_against_exact(lattice, model, {.beta = 1.2}, {.sweeps = 50'000});
}

TEST_CASE("The funnel changes no result", "[slow]") {
  // The geometry claims two long axes, so that these six sites lie at various depths of the funnel.
  GraphDescription graph = hypercubic<1>({6}).description();
  graph.geometry = {.extents = {12, 12}, .positions = {{0}, {1}, {14}, {40}, {27}, {24}}};
  check_against_exact(Graph(graph), Hubbard{.U = -0.3, .mu = 1.3}, {.beta = 1.5}, {});
}

TEST_CASE("The moves that the worm leaves out in a steady field change no result", "[slow]") {
  // Four links per site: each even site has one to each odd site, and a second to one of them.
  GraphDescription graph{.sites = 6};
  for (Site even = 0; even < 3; ++even) {
    for (Site k = 0; k < 4; ++k) graph.links.push_back({even, 3 + ((even + k) % 3)});
  }
  graph.geometry = {.extents = {12, 12}, .positions = {{0}, {1}, {14}, {40}, {27}, {24}}};
  const auto [mu, U, beta] =
      GENERATE(table<double, double, double>({{1.4, 0, 1.2}, {-1, -1, 0.5}}));
  CAPTURE(mu, U);
  check_against_exact(Graph(graph), Hubbard{.U = U, .mu = mu}, {.beta = beta}, {.sweeps = 50'000});
}

void check_large(int smallest, int largest) {
  for (const Reference& row : large_references("hubbard")) {
    if (row.size[0] < smallest || row.size[0] > largest) continue;
    check_row(row, row.hubbard(), row.settings(), 500);
  }
}

TEST_CASE("The worm reproduces 8x8 from a cold start", "[slow]") { check_large(1, 8); }
TEST_CASE("The worm reproduces lattices to 32x32", "[slow][long]") { check_large(9, 32); }

TEST_CASE("Flavours match exact diagonalisation on a ring that has merons", "[slow]") {
  const auto [flavours, mu, beta] = GENERATE(table<int, double, double>(
      {{1, 0, 2}, {2, 0.7, 1}, {3, 0, 0.5}, {4, 0, 0.3}, {4, 2.5, 0.3}, {4, 5, 0.6}}));
  CAPTURE(flavours, mu);
  check_against_exact(hypercubic<1>({4}), Flavours{.flavours = flavours, .mu = mu}, {.beta = beta},
                      {.sweeps = 40'000, .precision = 0.03});
}

}  // namespace hubbard_test
