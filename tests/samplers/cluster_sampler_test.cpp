#include "meron/samplers/cluster_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <string>
#include <vector>

#include "meron/estimators/specific_heat.hpp"
#include "meron/exact.hpp"
#include "meron/simulator.hpp"
#include "support/agreement.hpp"
#include "support/references.hpp"
#include "support/restart.hpp"

namespace cluster_sampler_test {
using namespace meron;

const HypercubicOptions ladder{.boundary = {Boundary::periodic, Boundary::open}};

template <class Model>
Result simulate(const Lattice<>& lattice, const Model& model, const Settings& settings,
                std::uint64_t sweeps) {
  return Simulator(lattice, model, settings, SpecificHeat{}).run({.sweeps = sweeps});
}

// Errors may be `precision` times the value, or times 0.2 for small values.
void check_value(const Result& result, const std::string& name, double value, double precision) {
  const double scale = name == "specific_heat" ? 1 : 0.2;
  check_agrees(result, name, value, precision * std::max(std::abs(value), scale));
}

// Every observable that the simulation prints, but the sector times.
template <class Model>
void check_against_exact(const Lattice<>& lattice, const Model& model, const Settings& settings,
                         std::uint64_t sweeps, double precision = 0.05) {
  CAPTURE(settings.time_steps);
  const Result result = simulate(lattice, model, settings, sweeps);
  const Result expected = exact(
      lattice, model, {.beta = settings.beta, .time_steps = settings.time_steps}, SpecificHeat{});
  REQUIRE(result.observables.size() >= 4);
  for (const auto& [name, estimate] : result.observables) {
    if (name.starts_with("sector_time")) continue;
    if (name == "average_sign" && !expected.contains(name)) continue;
    check_value(result, name, expected[name].mean.value_or(NAN), precision);
  }
}

BondList xxz(double delta) {
  return {false, {horizontal_bond((1 + delta) / 4), crossed_bond((1 - delta) / 4)}, 0.25};
}

// Spinless fermions with V = 1.
BondList weak_repulsion() { return {true, {horizontal_bond(), frozen_alike_bond(0.5)}, 0.75}; }

// A ladder with unequal couplings.
Lattice<> uneven_ladder() {
  GraphDescription description = hypercubic({4, 2}, ladder).description();
  Random random(2);
  for (Link& link : description.links) link.coupling = 0.5 + random.uniform();
  description.links[1].coupling = 0;
  return Lattice<>(description);
}

TEST_CASE("the general sampler gives the spinless rows of the exact table", "[slow]") {
  for (const Reference& row : exact_references("spinless")) {
    CAPTURE(row.label);
    const BondList set(bond_set(row.spinless()));
    const bool severe = row["average_sign"].value < 0.01;
    const std::uint64_t sweeps = severe ? 60'000 : 20'000;
    const Settings sectors{.beta = row.beta, .method = Method::meron_sectors};
    const Result capped = row.V > 2 ? simulate(row.lattice(), row.spinless(), sectors, sweeps)
                                    : simulate(row.lattice(), set, sectors, sweeps);
    CHECK_FALSE(capped.contains("average_sign"));
    // p is at most 1, where the share of the zero-meron sector is at least the average sign.
    if (row["average_sign"].value < 0.5) check_agrees(capped, "sector_time_0", 0.5, 0.02, 0.03);
    const Result all =
        simulate(row.lattice(), set, {.beta = row.beta, .max_merons = all_merons}, 20'000);
    for (const auto& [name, value, error] : row.observables) {
      check_value(name == "average_sign" ? all : capped, name, value, severe ? 0.15 : 0.08);
    }
  }
}

TEST_CASE("the average sign does not depend on the weight of a meron", "[slow]") {
  check_against_exact(hypercubic({4, 2}, ladder), Spinless{2.5},
                      {.beta = 1.5, .max_merons = all_merons, .meron_weight = 0.6}, 30'000, 0.1);
}

TEST_CASE("broken bonds give the heisenberg rows of the exact table", "[slow]") {
  for (const Reference& row : exact_references("heisenberg")) {
    CAPTURE(row.label);
    const Result result = simulate(row.lattice(), row.heisenberg(),
                                   {.beta = row.beta, .method = Method::broken_bonds}, 80'000);
    check_agrees(result, "energy", row["energy"].value, 0.005);
    check_agrees(result, "magnetization", row["magnetization"].value, 0.005);
    check_agrees(result, "uniform_susceptibility", row["uniform_susceptibility"].value, 0.01);
    CHECK(result.contains("sector_time_0") == (row.field != 0));
    CHECK_FALSE(result.contains("transverse_staggered_susceptibility"));
    CHECK_FALSE(result.contains("winding_squared_x"));
  }
}

TEST_CASE("frozen and broken bonds match the exact Trotter product", "[slow]") {
  for (const int steps : {0, 1, 3}) {
    check_against_exact(uneven_ladder(), Spinless{3},
                        {.beta = 1.2, .method = Method::meron_sectors, .time_steps = steps}, 30'000,
                        0.08);
    check_against_exact(uneven_ladder(), Heisenberg{-1.5},
                        {.beta = 1.5, .method = Method::broken_bonds, .time_steps = steps}, 40'000);
  }
}

TEST_CASE("XXZ magnets match exact diagonalisation", "[slow]") {
  const BondList easy_axis(false, {crossed_bond(0.5), frozen_alike_bond(0.25)}, 0.375);
  for (const int steps : {0, 2}) {
    for (const BondList& set : {xxz(0.5), xxz(-1), easy_axis}) {
      check_against_exact(uneven_ladder(), set, {.beta = 2, .time_steps = steps}, 30'000);
    }
  }
  for (const BondList& set : {xxz(1), easy_axis}) {  // With a flux even bosons have merons.
    check_against_exact(hypercubic({4, 2}, {.boundary = ladder.boundary, .pi_flux = true}), set,
                        {.beta = 2}, 30'000);
  }
}

TEST_CASE("site bonds and bonds that create pairs match exact diagonalisation", "[slow]") {
  using enum Leg;
  const BondList ising(
      false,
      {frozen_bond(0.8), vertical_bond(0.3), broken_bond(0.6), solid_bond(0.2, Place::odd_site)},
      0.1, -0.3);
  const Bond pairs{"pairs", {alike(lower_a, lower_b), alike(upper_a, upper_b)}, 0.3};
  const BondList xyz(false, {pairs, crossed_bond(0.4)});
  Bond potential = solid_bond(0.2);  // -0.2 (1 - 2n)
  potential.sign = [](Legs n) { return n[lower] ? -1 : 1; };
  const BondList dilute(true, {fermionic_crossed_bond(0.5), potential});
  for (const int steps : {0, 2}) {
    for (const BondList& set : {ising, xyz, dilute}) {
      CAPTURE(set.bonds()[0].name);
      check_against_exact(hypercubic({3, 2}, {.boundary = {Boundary::open}}), set,
                          {.beta = 1.5, .time_steps = steps}, set.fermionic ? 200'000 : 40'000,
                          0.08);
    }
  }
  CHECK_FALSE(simulate(hypercubic({4}), xyz, {.beta = 1}, 10).contains("winding_squared_x"));
}

TEST_CASE("crossed bonds give the Fermi sum on 8x8", "[slow]") {
  const double beta = 0.5;
  double density = 0;
  double energy = -2;
  for (int k = 0; k < 64; ++k) {
    const auto band = [](int n) { return 2 - (2 * std::cos(std::numbers::pi * n / 4)); };
    const double level = band(k % 8) + band(k / 8);
    const double n = 1 / (std::exp(beta * level) + 1);
    density += n / 64;
    energy += level * n / 64;
  }
  const Result result = simulate(hypercubic({8, 8}), BondList(true, {fermionic_crossed_bond()}),
                                 {.beta = beta}, 150'000);
  check_agrees(result, "density", density, 0.003);
  check_agrees(result, "energy", energy, 0.01);
}

TEST_CASE("plain reweighting simulates sets that fail the meron conditions", "[slow]") {
  const Lattice<> lattice = hypercubic({4, 2}, {.boundary = ladder.boundary, .pi_flux = true});
  const Settings settings{.beta = 1, .method = Method::reweight};
  check_against_exact(lattice, weak_repulsion(), settings, 100'000, 0.1);
  check_against_exact(lattice, BondList(true, {crossed_bond(0.5)}), settings, 100'000, 0.1);
  check_against_exact(lattice, Spinless{}, settings, 100'000, 0.1);
}

TEST_CASE("a sign that only a long ring shows is included, with a warning", "[slow]") {
  const Settings settings{.beta = 3};
  check_against_exact(hypercubic({8}), weak_repulsion(), settings, 60'000, 0.2);
  Simulator simulator(hypercubic({8}), weak_repulsion(), settings, SpecificHeat{});
  simulator.run({.sweeps = 3000});
  CHECK_THAT(simulator.warnings().at(0), Contains("fails meron condition 2 on this lattice"));
}

TEST_CASE("a bond set that cannot be sampled is refused") {
  const auto refused = [](const auto& model, const Settings& settings, const char* text,
                          const Lattice<>& lattice = hypercubic({4})) {
    CHECK_THROWS_WITH(bytes_per_chain(lattice, model, settings), Contains(text));
  };
  refused(weak_repulsion(), {.beta = 1}, "method = reweight.\nmeron condition 2 fails");
  refused(BondList(true, {crossed_bond()}), {.beta = 1}, "condition 1 fails");
  Bond hop = horizontal_bond();
  hop.ties.push_back(opposite(Leg::lower_a, Leg::upper_a));
  refused(BondList(false, {hop, frozen_bond()}), {.beta = 1}, "cannot reach all configurations");
  refused(BondList(false, std::vector(17, frozen_bond())), {.beta = 1}, "at most 16");
  refused(xxz(0), {.beta = 1, .method = Method::bridge},
          "auto, clusters, worm, meron-sectors, reweight");
  refused(xxz(0), {.beta = 1e12}, "MB per chain");
  refused(xxz(0), {.beta = -1}, "beta = -1");
  refused(Spinless{1}, {.beta = 1}, "use V >= 2");
  refused(Spinless{3}, {.beta = 1, .method = Method::broken_bonds}, "does not apply to spinless");
  refused(Heisenberg{1}, {.beta = 1, .method = Method::broken_bonds}, "hopping sign",
          hypercubic({4}, {.boundary = {Boundary::antiperiodic}}));
}

TEST_CASE("fermions on an open chain need no meron sectors") {
  const Result result = simulate(hypercubic({5}, {.boundary = {Boundary::open}}),
                                 BondList(true, {crossed_bond()}), {.beta = 1}, 100);
  CHECK_FALSE(result.contains("sector_time_0"));
}

template <class Model>
void check_restart_of(const Model& model, Settings settings) {
  settings.warmup = 50;
  const auto make = [&] { return Simulator(hypercubic({4, 4}), model, settings, SpecificHeat{}); };
  check_restart(make, 150, 23);
}

TEST_CASE("the general sampler restarts bit for bit") {
  check_restart_of(Spinless{3}, {.beta = 1, .method = Method::meron_sectors});
  check_restart_of(Heisenberg{1}, {.beta = 2, .method = Method::broken_bonds, .time_steps = 3});
  check_restart_of(xxz(0.3), {.beta = 2, .method = Method::meron_sectors});
}

}  // namespace cluster_sampler_test
