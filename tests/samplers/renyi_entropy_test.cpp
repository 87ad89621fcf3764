#include <cmath>
#include <cstdint>
#include <numbers>
#include <string>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/entanglement.hpp"
#include "meron/meron.hpp"
#include "meron/statistics/quadrature.hpp"
#include "support/restart.hpp"

namespace renyi_entropy_test {
using namespace meron;

Lattice<> lattice_of(const std::vector<int>& size, Boundary boundary = Boundary::periodic) {
  return hypercubic(size, {.boundary = {boundary}});
}

template <class Model>
double exact_entropy(const Lattice<>& lattice, const Model& model, double beta, Region region) {
  const EstimatorList list(RenyiEntropy(std::move(region)));
  return exact(lattice, model, {.beta = beta}, list)["renyi_entropy"].mean.value();
}

template <class Model>
Result sample(const Lattice<>& lattice, const Model& model, const Settings& settings,
              const RenyiEntropy& entropy, std::uint64_t sweeps) {
  return Simulator(lattice, model, settings, EstimatorList(entropy)).run({.sweeps = sweeps});
}

// The long tier has 16 times the sweeps, for a quarter of the error.
template <class Model>
void check_entropy(const Lattice<>& lattice, const Model& model, double beta, const Region& region,
                   double largest_error) {
  CAPTURE(beta, largest_error);
  const Result result = sample(lattice, model, {.beta = beta, .warmup = 100},
                               RenyiEntropy(region, 8), is_long_tier() ? 24'000 : 1500);
  check_agrees(result, "renyi_entropy", exact_entropy(lattice, model, beta, region),
               largest_error / (is_long_tier() ? 4 : 1));
  CHECK(result.warnings == std::vector<std::string>{});
}

TEST_CASE("regions are halves, boxes or lists") {
  using Sites = std::vector<Site>;
  CHECK(Region::half().sites(lattice_of({2, 2})) == Sites{0, 1});
  CHECK(Region::half().sites(lattice_of({4, 2})) == Sites{0, 1, 4, 5});
  CHECK(Region::half().sites(Graph({.sites = 5, .links = {{0, 1}}})) == Sites{0, 1});
  CHECK(Region::box({1, 2}).sites(lattice_of({4, 4})) == Sites{0, 4});
  CHECK(Region::box({1, 1}).sites(honeycomb({2, 2})) == Sites{0, 1});
  CHECK(Region::all().sites(lattice_of({4})) == Sites{0, 1, 2, 3});
  CHECK(Region{3, 1}.sites(lattice_of({4})) == Sites{1, 3});
  CHECK_THROWS_WITH(Region({0, 4}).sites(lattice_of({4})),
                    Contains("site 4") && Contains("0 to 3"));
  CHECK_THROWS_WITH(Region({1, 1}).sites(lattice_of({4})), Contains("site 1 twice"));
  CHECK_THROWS_WITH(Region(Sites{}).sites(lattice_of({4})), Contains("empty"));
  CHECK_THROWS_WITH(Region::box({5, 1}).sites(lattice_of({4, 4})), Contains("5x1"));
  CHECK_THROWS_WITH(Region::box({2}).sites(lattice_of({4, 4})), Contains("each axis"));
}

TEST_CASE("the quadrature integrates polynomials, and finds their highest coefficient") {
  for (const int count : {4, 13, 256}) {
    double integral = 0;
    for (const auto& node : detail::gauss_legendre(count)) {
      integral += node.weight * std::pow(node.place, (2 * count) - 1);
    }
    CHECK(integral == Approx(0.5 / count).epsilon(1e-11));
  }
  std::array<double, 2> found{};
  for (const auto& node : detail::gauss_legendre(4)) {
    const double x = (2 * node.place) - 1;
    const double value = 7 + x + (3 * std::sqrt(5.0) * ((3 * x * x) - 1) / 2);
    for (std::size_t k = 0; k < 2; ++k) found[k] += node.highest[k] * value;
  }
  CHECK(found[0] == Approx(0).margin(1e-13));
  CHECK(found[1] == Approx(3));
}

TEST_CASE("the exact entropy follows the formulas of free fermions and of the whole lattice") {
  // Two sites apart on a ring of 6, where the order of the fermions matters.
  const double beta = 1.3;
  const double mu = 0.4;
  double entropy = 0;
  for (const double sign : {1, -1}) {
    double occupation = 0;  // an eigenvalue of ⟨c†c⟩ on the sites 0 and 2
    for (int n = 0; n < 6; ++n) {
      const double k = n * std::numbers::pi / 3;
      occupation +=
          (1 + (sign * std::cos(2 * k))) / 6 / (1 + std::exp(-beta * ((2 * std::cos(k)) + mu)));
    }
    entropy -= 2 * std::log(std::pow(occupation, 2) + std::pow(1 - occupation, 2));
  }
  CHECK(exact_entropy(lattice_of({6}), StandardHubbard{.mu = mu}, beta, {0, 2}) ==
        Approx(entropy).epsilon(1e-11));

  const Lattice<> ladder = lattice_of({4, 2});
  const auto log_z = [&](double at) {
    return ExactSolver<>(ladder, Spinless{3}, {.beta = at}).log_partition_function();
  };
  CHECK(exact_entropy(ladder, Spinless{3}, beta, Region::all()) ==
        Approx((2 * log_z(beta)) - log_z(2 * beta)).epsilon(1e-11));
}

TEST_CASE("the entropy of fermions agrees with exact diagonalisation") {
  const Lattice<> ring = lattice_of({4});
  check_entropy(lattice_of({6}), Hubbard{.mu = 1}, 1, {0, 2, 3}, 0.04);
  check_entropy(ring, Hubbard{}, 2, {0, 2}, 0.02);  // weightless merons
  check_entropy(lattice_of({4}, Boundary::open), Hubbard{.mu = 0.5}, 1, {0, 2}, 0.03);
  check_entropy(ring, Hubbard{.U = 3, .mu = 1}, 1, {1, 2}, 0.03);  // negative loops in pairs
  check_entropy(ring, Hubbard{.U = -1, .site_mu = {2, -1, 0.5, 1}, .field = 0.5}, 1, {0, 3}, 0.03);
  check_entropy(ring, Flavours{.flavours = 4, .mu = 3}, 0.08, {0, 1}, 0.07);
  check_entropy(lattice_of({4, 2}), Spinless{}, 1, {0, 2, 5}, 0.03);
}

TEST_CASE("the entropy agrees with exact diagonalisation when cold or in a strong field") {
  check_entropy(lattice_of({4, 2}), Heisenberg{}, 12, Region::half(), 0.02);
  check_entropy(lattice_of({8}), Heisenberg{.field = 1.7}, 8, {0, 1, 2}, 0.04);
  check_entropy(lattice_of({4}), Hubbard{.mu = 2.5}, 4, {0, 1}, 0.04);
}

TEST_CASE("isolated sites have their thermal entropy, and too few nodes widen the error") {
  const Lattice<> apart(Graph({.sites = 4, .links = {{0, 1, 0.0}}}));
  const double expected = -3 * 8 * std::log(1 - (0.5 / std::pow(std::cosh(0.25), 2)));
  const Flavours model{.flavours = 8, .mu = 1};
  const Result tuned = sample(apart, model, {.beta = 0.5}, RenyiEntropy({0, 1, 3}), 300);
  check_agrees(tuned, "renyi_entropy", expected, 1e-6);
  CHECK(tuned.warnings.empty());

  // Without a warm-up the integrand has a pole just beyond λ = 1.
  const Result coarse =
      sample(apart, model, {.beta = 0.5, .warmup = 0}, RenyiEntropy({0, 1, 3}, 6), 300);
  const double miss = std::abs(coarse["renyi_entropy"].mean.value() - expected);
  CHECK(miss > 0.1);
  CHECK(miss < coarse["renyi_entropy"].error.value());
  CHECK_THAT(coarse.warnings.at(0), Contains("renyi-nodes = 6"));
}

TEST_CASE("the entropy leaves the usual chain as it is, and restarts bit for bit") {
  const Lattice<> lattice = lattice_of({4, 2});
  const Settings settings{.beta = 1, .warmup = 20};
  for (const Hubbard& model : {Hubbard{.mu = 1}, Hubbard{.U = -1, .mu = 0.1}}) {
    const Result result = check_restart(
        [&] { return Simulator(lattice, model, settings, RenyiEntropy({0, 1, 6}, 4)); }, 40, 7);
    CHECK(result["energy"].mean ==
          Simulator(lattice, model, settings).run({.sweeps = 40})["energy"].mean);
  }
}

TEST_CASE("the entropy is refused where it cannot be right") {
  const Lattice<> ring = lattice_of({4});
  const RenyiEntropy half(Region::half());
  CHECK_THROWS_WITH(Simulator(ring, Spinless{3}, {.beta = 1}, half), Contains("horizontal"));
  CHECK_THROWS_WITH(Simulator(ring, Hubbard{.U = 1, .mu = 1}, {.beta = 1}, half),
                    Contains("one sign"));
  CHECK_THROWS_WITH(Simulator(lattice_of({4}, Boundary::open), Flavours{1, 1}, {.beta = 1}, half),
                    Contains("one sign"));
  const Settings steps{.beta = 1, .time_steps = 8};
  CHECK_THROWS_WITH(Simulator(ring, Heisenberg{}, steps, half), Contains("time-steps = 8"));
  CHECK_THROWS_WITH(exact(ring, Heisenberg{}, steps, half), Contains("time-steps = 8"));
  CHECK_THROWS_WITH(Simulator(ring, Heisenberg{}, {.beta = 1, .max_memory = 1e4}, half),
                    Contains("renyi_entropy") && Contains("max-memory"));
  CHECK_THROWS_WITH(RenyiEntropy({0}, 3), Contains("renyi-nodes = 3"));
}

TEST_CASE("a region of a cold magnet has the entropy of its complement", "[long]") {
  const Lattice<> lattice = lattice_of({8, 8});
  const std::vector<Site> box = Region::box({3, 4}).sites(lattice);
  std::vector<Site> rest;
  for (Site site = 0; site < lattice.sites(); ++site) {
    if (std::ranges::count(box, site) == 0) rest.push_back(site);
  }
  const auto entropy = [&](const std::vector<Site>& sites) {
    return sample(lattice, Heisenberg{}, {.beta = 40, .warmup = 60}, RenyiEntropy(sites),
                  800)["renyi_entropy"];
  };
  const Estimate inner = entropy(box);
  REQUIRE(inner.error.value() < 0.03);
  check_agrees(entropy(rest), inner.mean.value(), 0.08, inner.error.value());
}

}  // namespace renyi_entropy_test
