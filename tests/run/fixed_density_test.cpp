#include "meron/fixed_density.hpp"

#include <atomic>
#include <cmath>
#include <string>
#include <vector>

#include "meron/entanglement.hpp"
#include "meron/exact.hpp"
#include "meron/meron.hpp"
#include "meron/run.hpp"
#include "run/fake_ranks.hpp"
#include "run/scratch_folder.hpp"
#include "support/agreement.hpp"
#include "support/restart.hpp"

namespace fixed_density_test {
using namespace meron;

Lattice<> ring(int sites) { return hypercubic(std::vector{sites}); }

// Hard-core bosons that attract each other, so that the lattice is either empty or full.
CustomModel ferromagnet() {
  return CustomModel(BondList(false, {horizontal_bond(0.1), frozen_alike_bond(2)}));
}

template <class Model>
Result check_density(const Lattice<>& lattice, Model model, const Settings& settings,
                     double density, double largest_error) {
  CAPTURE(density, settings.beta);
  const Result solved = exact(lattice, model, settings, FixedDensity(density));
  const Result result =
      Simulator(lattice, model, settings, FixedDensity(density)).run({.sweeps = 20'000});
  CHECK(result.doubts("chemical_potential") == std::vector<std::string>{});
  CHECK(solved.warnings.empty());
  check_agrees(result, "chemical_potential", solved["chemical_potential"].mean.value(),
               largest_error);
  // At the μ that was found, the run is like any other, and the true density is near enough.
  model.mu = result["chemical_potential"].mean.value();
  const Result there = exact(lattice, model, settings);
  check_agrees(result, "energy", there["energy"].mean.value(), 0.02);
  CHECK(there["density"].mean.value() == Approx(density).margin(2e-3));
  model.mu = solved["chemical_potential"].mean.value();
  CHECK(exact(lattice, model, settings)["density"].mean.value() == Approx(density).margin(1e-10));
  return result;
}

TEST_CASE("a fixed density is met, by sampling and exactly") {
  check_density(ring(6), CustomModel(BondList(Heisenberg{})), {.beta = 2, .time_steps = 8}, 0.3,
                0.03);
}

TEST_CASE("a fixed density is met between the steps of a cold ring, and with four flavours",
          "[long]") {
  check_density(ring(4), Hubbard{.U = -1}, {.beta = 6}, 1.75, 0.01);
  check_density(ring(4), Flavours{.flavours = 4}, {.beta = 0.02}, 0.3, 0.5);
}

TEST_CASE("the observables are those of the mu that was found, which may bring a sign") {
  const Hubbard model{.U = 1};
  const Settings settings{.beta = 0.2};
  const ScanResult scan =
      run_scan({make_point(ring(6), model, settings, FixedDensity(1.9))}, {.sweeps = 4000});
  const PointResult& point = scan.points.at(0);
  CHECK(point.result.contains("average_sign"));
  const Hubbard there{.U = 1, .mu = point.result["chemical_potential"].mean.value()};
  const Result solved = exact(ring(6), there, settings);
  check_agrees(point.result, "energy", solved["energy"].mean.value(), 0.02);
  CHECK(solved["density"].mean.value() == Approx(1.9).margin(1e-3));
  CHECK(point.parameters["density"].text() == "1.9");
  CHECK_FALSE(point.parameters.contains("mu"));
  CHECK_THAT(to_csv(scan), Contains("model,target_density,U") && Contains(",density,"));
}

TEST_CASE("half filling by symmetry needs no search, and a plateau is named") {
  const auto run = [](double U, double beta) {
    Simulator simulator(ring(4), Hubbard{.U = U}, {.beta = beta}, FixedDensity(1));
    simulator.step();
    simulator.step();
    CHECK(simulator.warmup_done() == 1);
    return simulator.run({.sweeps = 1000});
  };
  CHECK(run(-1, 1)["chemical_potential"] == Estimate{0, 0});
  CHECK(run(-1, 1).doubts("chemical_potential").empty());
  CHECK_THAT(run(6, 4).doubts("chemical_potential").back(), Contains("plateau"));

  // One pair on a cold ring.
  const Settings cold{.beta = 12};
  const Result solved = exact(ring(4), Hubbard{.U = -2}, cold, FixedDensity(0.5));
  CHECK_THAT(solved.doubts("chemical_potential").at(0), Contains("plateau"));
  const Result sampled =
      Simulator(ring(4), Hubbard{.U = -2}, cold, FixedDensity(0.5)).run({.sweeps = 1000});
  CHECK_THAT(sampled.doubts("chemical_potential").back(), Contains("plateau"));
  CHECK(sampled["density"].mean.value() == Approx(0.5).margin(1e-3));
}

TEST_CASE("a jump of the density is named") {
  const Settings settings{.beta = 3};
  CHECK_THAT(exact(ring(8), ferromagnet(), settings, FixedDensity(0.3)).warnings.at(0),
             Contains("jump"));
  const Result result =
      Simulator(ring(8), ferromagnet(), settings, FixedDensity(0.3)).run({.sweeps = 2000});
  CHECK_THAT(result.doubts("density").back(), Contains("jump"));
}

TEST_CASE("a search restarts bit for bit, and the entropy is that of its mu") {
  const Settings settings{.beta = 0.2, .warmup = 100};
  const FixedDensity density(0.05);
  check_restart([&] { return Simulator(ring(8), Hubbard{}, settings, density); }, 40, 499);
  const RenyiEntropy entropy({0, 1}, 6);
  const Result solved = exact(ring(4), Hubbard{}, settings, entropy, density);
  check_agrees(Simulator(ring(4), Hubbard{}, settings, entropy, density).run({.sweeps = 1000}),
               "renyi_entropy", solved["renyi_entropy"].mean.value(), 0.03);
}

TEST_CASE("threads, ranks and checkpoints do not change a search") {
  const auto points = [] {
    return std::vector{make_disordered_point(ring(8), Hubbard{}, {.beta = 0.2, .warmup = 50},
                                             {.width = 1, .realizations = 2}, FixedDensity(1.98))};
  };
  ScanOptions options{.sweeps = 300, .chains = 3, .threads = 1};
  const PointResult alone = run_scan(points(), options).points.at(0);
  check_agrees(alone.result, "density", 1.98, 1e-3, 4e-4);

  const auto ranks = on_fake_ranks(2, [&](FakeRank& rank) {
    return run_scan(points(), {.sweeps = 300, .chains = 3, .threads = 2, .communicator = &rank});
  });
  CHECK(ranks[0].points.at(0).result == alone.result);

  const ScratchFolder folder;
  options.checkpoint = folder.path();
  options.threads = 2;
  options.checkpoint_interval = 0.005;
  for (const int most : {1, 3, 6}) {
    int polls = 0;
    options.should_stop = [&] { return ++polls > most + 2; };
    static_cast<void>(run_scan(points(), options));
  }
  options.should_stop = nullptr;
  CHECK(run_scan(points(), options).points.at(0).result == alone.result);
  CHECK(run_scan(points(), options).points.at(0).result == alone.result);  // from the files alone
}

TEST_CASE("a density that no mu gives is refused") {
  for (const double density : {0.0, 2.0, -1.0, double{NAN}}) {
    CHECK_THROWS_WITH(Simulator(ring(4), Hubbard{}, {.beta = 1}, FixedDensity(density)),
                      Contains("above 0 and below 2"));
    CHECK_THROWS_WITH(exact(ring(4), Hubbard{}, {.beta = 1}, FixedDensity(density)),
                      Contains("above 0 and below 2"));
  }
  CHECK_THROWS_WITH(Simulator(ring(4), Flavours{3}, {.beta = 1}, FixedDensity(1)),
                    Contains("sign problem"));
}

}  // namespace fixed_density_test
