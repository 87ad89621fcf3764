// What programs of release 1.0.0 do with models and estimators.
#include <cstddef>
#include <optional>
#include <span>

#include "meron/exact.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/run/describe.hpp"
#include "meron/simulator.hpp"
#include "support/agreement.hpp"

namespace compatibility_test {
using namespace meron;

// The share of the second of two kinds of bond.
struct KindCounts {
  static std::size_t prepare(const System& /*system*/) { return 2; }
  static void configuration(const Snapshot& snapshot, std::span<double> sums) {
    for (const std::size_t k : {0U, 1U})
      sums[k] = snapshot.weight * static_cast<double>(snapshot.bonds[k]);
  }
  static void report(const System& /*system*/, Report& report) {
    report.add("share", [](Averages mean) { return mean[1] / (mean[0] + mean[1]); });
  }
};

TEST_CASE("A bond set of horizontal bonds keeps its kinds, and its states of release 1.0.0") {
  const auto lattice = hypercubic({4, 2});
  const BondList set(true, {horizontal_bond(0.25), horizontal_bond(0.75)});
  const Method method = GENERATE(Method::automatic, Method::meron_sectors);
  const auto make = [&](Defaults defaults) {
    return Simulator(lattice, set, {.beta = 1, .method = method, .defaults = defaults},
                     KindCounts{}, DensityCorrelation{});
  };
  auto current = make(Defaults::current);
  CHECK_THAT(current.system().plan.sampler, Contains("loops"));
  check_agrees(current.run({.sweeps = 4000}), "share", 0.75, 0.005);

  auto old = make(Defaults::release_1_0);
  old.run({.sweeps = 100});
  Archive saved;
  saved(old);
  Archive loading(saved.bytes());
  loading(current);
  CHECK(current.run({.sweeps = 100}) == old.run({.sweeps = 100}));
}

struct Renamed : Hubbard {};
struct Massive : Hubbard {
  double mass = 0;
  [[nodiscard]] double on_site_energy(SiteState site) const {
    return Hubbard::on_site_energy(site) + (mass * site.sign * site.particles());
  }
};

TEST_CASE("A type derived from a built-in model shares its checkpoints only if it is the same") {
  const Graph ring = hypercubic({4});
  const auto sum = [&](const auto& model) { return detail::lattice_checksum(ring, model); };
  CHECK(sum(Hubbard{.mu = 1}) == detail::lattice_checksum(ring));
  CHECK(sum(Renamed{{.mu = 1}}) == sum(Hubbard{.mu = 1}));
  CHECK(sum(Massive{{.mu = 1}, 0.5}) != sum(Hubbard{.mu = 1}));
  CHECK(sum(Massive{{.mu = 1}, 0.5}) != sum(Massive{{.mu = 1}, 0.6}));
}

struct DoubledEnergy : Energy {
  static void report(const System& /*system*/, Report& report) {
    report.add("doubled", [](Averages mean) { return 2 * mean[0]; });
  }
};

TEST_CASE("Only an estimator that the list already has is left out") {
  const auto ring = hypercubic({4});
  const Result result = Simulator(ring, Heisenberg{}, {.beta = 1}, std::optional(DoubledEnergy{}),
                                  std::optional(Energy{}))
                            .result();
  CHECK(result.contains("doubled"));
  CHECK(result.contains("energy"));
}

TEST_CASE("A standard observable that a method cannot give is left out") {
  Simulator simulator(hypercubic({4}), Hubbard{.mu = 0.2}, {.beta = 1, .method = Method::clusters});
  const Result result = simulator.run({.sweeps = 4000});
  CHECK_FALSE(result.contains("pair_susceptibility"));
  check_agrees(result, "energy",
               ExactSolver<>(hypercubic({4}), Hubbard{.mu = 0.2}, {.beta = 1}).energy(), 0.05);
}

TEST_CASE("An ExactModel holds all of a custom model") {
  CustomModel model(BondList(true, {horizontal_bond()}), 2);
  model.mu = 1;
  CHECK(ExactSolver<>(hypercubic({2}), ExactModel(model), {.beta = 1}).energy() ==
        Approx(ExactSolver<>(hypercubic({2}), Flavours{2, 1}, {.beta = 1}).energy()));
}

}  // namespace compatibility_test
