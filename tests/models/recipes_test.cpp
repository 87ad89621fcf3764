#include <Eigen/Core>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "../../examples/cookbook.hpp"
#include "estimators/against_exact.hpp"
#include "meron/bond_matrices.hpp"
#include "meron/correlations.hpp"
#include "support/references.hpp"

namespace recipes_test {
using namespace meron;

// -Jˣ SˣSˣ - Jʸ SʸSʸ + Δ SᶻSᶻ, in the basis n_a + 2 n_b.
Eigen::Matrix4d xyz(double jx, double jy, double delta) {
  Eigen::Matrix4d matrix = Eigen::Vector4d(delta, -delta, -delta, delta).asDiagonal();
  matrix(1, 2) = matrix(2, 1) = -jx - jy;
  matrix(0, 3) = matrix(3, 0) = jy - jx;
  return matrix / 4;
}

TEST_CASE("The recipes for magnets have the Hamiltonians that they claim") {
  for (const double delta : {-3.0, -1.0, -0.4, 0.0, 1.0, 2.5}) {
    CHECK(link_hamiltonian(BondList(cookbook::XxzInField{delta})).isApprox(xyz(1, 1, delta)));
  }
  const BondList ising(cookbook::TransverseIsing{0.7});
  CHECK(link_hamiltonian(ising).isApprox(xyz(0, 0, -4)));
  CHECK(site_hamiltonian(ising, 1).isApprox(Eigen::Matrix2d{{0, -0.7}, {-0.7, 0}}));
}

// The values are those of tests/data/models.json, where the same models are given as files.
TEST_CASE("The recipes for fermions give independently diagonalised values", "[slow]") {
  using enum Boundary;
  const auto check = [](const Lattice<>& lattice, const auto& model, double beta, double energy) {
    const Result result = check_against_exact(
        lattice, model, {.beta = beta}, {.sweeps = 20'000, .precision = 0.05, .all_sweeps = true},
        StaggeredDensity{});
    check_agrees(result, "energy", energy, 0.005 * std::abs(energy));
  };
  check(hypercubic({3, 2}, {{open}}), cookbook::PaperModel{.mu = 1}, 1.9, -3.01485955);
  check(hypercubic({4}), cookbook::FourFlavours{.U = -1, .mu = 2.5}, 0.6, -12.9728027);
  // That file has no constant, and the ladder 1.5 links per site.
  check(hypercubic({4, 2}, {{periodic, open}}), cookbook::StaggeredFermions{0.2}, 2,
        0.75 - 1.86240561);
}

// Its bonds obey the Temperley-Lieb algebra, as do those of the XXZ chain with Δ = 2 = cosh θ.
TEST_CASE("The SU(4) chain has the energy of the Bethe ansatz", "[slow]") {
  const double theta = std::acosh(2.0);
  double sum = 0.5;
  for (int k = 1; k < 20; ++k) sum += 2 / (1 + std::exp(2 * k * theta));
  Simulator simulator(hypercubic({48}), cookbook::Su4Chain{}, {.beta = 16});
  check_agrees(simulator.run({.sweeps = 1000}), "energy", -2 * std::sinh(theta) * sum, 0.005);
}

TEST_CASE("The paper's model, written by a user, reaches a cold lattice from a cold start",
          "[slow]") {
  int rows = 0;
  for (const Reference& row : large_references("hubbard")) {
    if (row.size[0] != 16 || row.beta != 5) continue;
    ++rows;
    const Result result =
        Simulator(row.lattice(), cookbook::PaperModel{.mu = row.mu}, row.settings())
            .run({.sweeps = 1000});
    for (const auto& [name, value, error] : row.observables) {
      check_agrees(result, name, value, 0.03 * std::abs(value), error);
    }
  }
  CHECK(rows == 1);
}

TEST_CASE("Directed loops are exact at any anisotropy, with their correlations", "[slow]") {
  const auto [delta, field] = GENERATE(
      table<double, double>({{0, 0.8}, {0, 0}, {0.5, -3.2}, {-0.7, 0.2}, {3, 4.5}, {-2, 0.1}}));
  CAPTURE(delta, field);
  GraphDescription graph = hypercubic({6}).description();
  const cookbook::XxzInField model{delta, field};
  // In the Ising regime a winding is a rare event.
  const Effort effort{.sweeps = delta > 1 ? 40'000U : 5000U, .precision = 0.05, .all_sweeps = true};
  check_against_exact(Graph(graph), model, {.beta = 2}, effort, PairCorrelation{},
                      PairTimeCorrelation(4));
  // The geometry claims two long axes, so that the sites lie at various depths of the funnel.
  graph.geometry = {.extents = {12, 12}, .positions = {{0}, {1}, {14}, {40}, {27}, {24}}};
  check_against_exact(Graph(graph), model, {.beta = 2}, effort);
}

TEST_CASE("Directed loops give the free fermions of a long, cold XY chain", "[slow]") {
  constexpr int sites = 48;
  constexpr double beta = 16;
  constexpr double field = 0.6;
  double magnetization = 0;
  for (int k = 1; k <= sites; ++k) {
    const double energy = -std::cos(std::numbers::pi * k / (sites + 1)) - field;
    magnetization -= std::tanh(beta * energy / 2) / (2 * sites);
  }
  Simulator simulator(hypercubic({sites}, {{Boundary::open}}), cookbook::XxzInField{0, field},
                      {.beta = beta});
  check_agrees(simulator.run({.sweeps = 2000}), "magnetization", magnetization, 5e-4);
}

// Exchanging particles and holes in one layer maps (U, μ, h) to (-U, h/2, 2μ).
TEST_CASE("A Zeeman field agrees with its particle-hole partner on 16x16", "[slow]") {
  const auto lattice = hypercubic({16, 16});
  const auto run = [&](const Hubbard& model) {
    return Simulator(lattice, model, {.beta = 2}, Compressibility{}).run({.sweeps = 800});
  };
  const Hubbard attractive{.U = -1, .mu = 1, .field = 2.5};
  const Result own = run(attractive);
  const Result partner = run({.U = 1, .mu = attractive.field / 2, .field = 2 * attractive.mu});
  const auto same = [&](const char* left, double factor, double shift, const char* right,
                        double error) {
    const Estimate other = partner[right];
    check_agrees(own, left, shift + (factor * other.mean.value_or(NAN)), error,
                 factor * other.error.value_or(NAN));
    CHECK(factor * other.error.value_or(NAN) < error);
  };
  same("density", 2, 1, "magnetization", 1e-3);
  same("magnetization", 0.5, -0.5, "density", 1e-3);
  same("energy", 1, (attractive.field / 2) - attractive.mu, "energy", 0.01);
  same("spin_susceptibility", 0.25, 0, "compressibility", 3e-3);
}

TEST_CASE("A Zeeman field is exact along either flip, with pairs and spins", "[slow]") {
  const auto [U, mu, field] = GENERATE(table<double, double, double>(
      {{-1, 1, 2}, {3, 0.3, 2.5}, {0, 0.5, 1}, {0, 0, 1}, {1e-3, 1e-3, 0.02}, {-1, 0.3, 3}}));
  CAPTURE(U, mu, field);
  const Hubbard model{.U = U, .mu = mu, .field = field};
  check_against_exact(hypercubic({4}), model, {.beta = 1.5}, {.sweeps = 40'000, .precision = 0.05},
                      SpinCorrelation{}, SpecificHeat{});
}

}  // namespace recipes_test
