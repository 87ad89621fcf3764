// The sampler for clusters that all weigh the same, against exact diagonalisation.
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/estimators/catalogue.hpp"
#include "meron/lattice/disorder.hpp"
#include "meron/lattice/planar.hpp"
#include "meron/one_pass/pass_rules.hpp"
#include "support/restart.hpp"

namespace one_pass_test {
using namespace meron;
using enum Leg;

CustomModel magnet(std::vector<Bond> bonds) {
  return CustomModel(BondList(false, std::move(bonds), 0.1, -0.2));
}
Bond pair_bond(double weight) {
  return {"pair", {alike(lower_a, lower_b), alike(upper_a, upper_b)}, weight};
}
Bond hop_bond(double weight) {
  return {"hop",
          {opposite(lower_a, lower_b), alike(lower_a, upper_b), alike(lower_b, upper_a)},
          weight};
}
const CustomModel easy_axis = magnet({horizontal_bond(0.5), frozen_bond(0.3)});
const CustomModel ising = magnet({frozen_alike_bond(2), broken_bond(1.5)});

Lattice<2> uneven_ladder() {
  return with_couplings(hypercubic<2>({4, 2}, {.boundary = {Boundary::periodic, Boundary::open}}),
                        {0.3, 1.7, 1, 0, 2.5, 0.8, 1, 1, 0.6, 1.2, 0.01, 1});
}

auto named(const std::vector<std::string>& names) { return NamedObservables(names).estimators(); }

TEST_CASE("one pass is exact for bonds of every shape", "[slow]") {
  const Bond three_legs{"three legs", {alike(lower_a, upper_a), alike(lower_a, lower_b)}, 0.3};
  const Bond mirrored{"mirrored", {alike(lower_a, upper_a), alike(upper_a, upper_b)}, 0.3};
  const std::vector<CustomModel> models{
      easy_axis,
      ising,
      magnet({horizontal_bond(0.4), crossed_bond(0.2)}),
      magnet({crossed_bond(0.5), frozen_alike_bond(0.2)}),
      magnet({horizontal_bond(0.3), hop_bond(0.2), crossed_bond(0.2), pair_bond(0.1)}),
      magnet({three_legs, mirrored, broken_bond(0.4, Place::odd_site)}),
      magnet({on_links(0, {"free", {}, 0.2}), on_links(1, frozen_bond(0.7))})};
  for (std::size_t k = 0; k < models.size(); ++k) {
    CAPTURE(k);
    const Settings settings{.beta = 2};
    REQUIRE_THAT(sampling_plan(uneven_ladder(), models[k], settings).sampler, Contains("one pass"));
    check_against_exact(uneven_ladder(), models[k], settings, {.sweeps = 40'000, .precision = 0.03},
                        named({"binder_ratio", "spin_correlation", "dimer_susceptibility",
                               "density_time_correlation"}));
  }
}

TEST_CASE("one pass is exact when cold, hot, and without sublattices", "[slow]") {
  const Graph ring = hypercubic({6});
  const Effort effort{.sweeps = 10'000, .precision = 0.03};
  check_against_exact(ring, easy_axis, {.beta = 60},
                      effort);  // pairs are not measured in every sweep
  check_against_exact(ring, ising, {.beta = 40}, effort);
  check_against_exact(ring, ising, {.beta = 0.7}, {.precision = 0.03}, SpecificHeat{});
  check_against_exact(ring, ising, {.beta = 0.02}, {.precision = 0.1});
  check_against_exact(ring, magnet({broken_bond(1)}), {.beta = 1}, {});
  for (const CustomModel& model : {ising, magnet({horizontal_bond(0.25), crossed_bond(0.25)}),
                                   magnet({crossed_bond(0.5), frozen_alike_bond(0.2)})}) {
    check_against_exact(triangular({3, 3}), model, {.beta = 1}, {.sweeps = 40'000});
  }
}

TEST_CASE("auto takes one pass only where it gives all that is measured") {
  const auto method = [](const CustomModel& model, const Settings& settings, const auto&... extra) {
    return sampling_plan(uneven_ladder(), model, settings, extra...).method;
  };
  CHECK(method(easy_axis, {.beta = 1}) == Method::clusters);
  CHECK(method(easy_axis, {.beta = 1}, PairCorrelation{}) == Method::worm);
  CHECK(method(easy_axis, {.beta = 1, .defaults = Defaults::release_1_1}) == Method::worm);
  // Here a Δ† and a Δ can sit on a cluster that no closed configuration has.
  CHECK(method(magnet({horizontal_bond(), crossed_bond(), frozen_bond()}), {.beta = 1}) ==
        Method::worm);
  CHECK(method(ising, {.beta = 1, .time_steps = 4}) == Method::clusters);
}

TEST_CASE("one pass restarts bit for bit, and states of release 1.1 keep their sampler") {
  for (const CustomModel& model : {easy_axis, ising}) {
    const auto make = [&](Defaults defaults = Defaults::current) {
      return Simulator(hypercubic({8, 8}), model, {.beta = 5, .warmup = 20, .defaults = defaults});
    };
    check_restart(make);
    auto old = make(Defaults::release_1_1);
    old.run({.sweeps = 5});
    auto current = make();
    detail::restore(current, detail::saved(old));
    CHECK(current.run({.sweeps = 40}) == old.run({.sweeps = 40}));
  }
  auto other = Simulator(hypercubic({4}), easy_axis, {.beta = 9}, EstimatorList(Energy{}));
  auto cut = Simulator(hypercubic({4}), ising, {.beta = 9}, EstimatorList(Energy{}));
  cut.run({.sweeps = 1});
  CHECK_THROWS_WITH(detail::restore(other, detail::saved(cut)), Contains("do not fit the bonds"));
}

// The numbers of bonds in the sweep.
struct Counts {
  std::vector<std::uint64_t>* seen;
  static std::size_t prepare(const System& /*system*/) { return 0; }
  void configuration(const Snapshot& snapshot, std::span<double> /*sums*/) const {
    seen->assign(snapshot.bonds.begin(), snapshot.bonds.end());
  }
  static void report(const System& /*system*/, Report& /*report*/) {}
};

TEST_CASE("the world lines of one pass hold the bonds of its next sweep") {
  std::vector<std::uint64_t> seen;
  Simulator simulator(uneven_ladder(), ising, {.beta = 3, .warmup = 5}, Counts{&seen});
  simulator.run({.sweeps = 1});
  const Worldlines& lines = simulator.worldlines();
  for (int sweep = 0; sweep < 5; ++sweep) {
    const std::vector next(lines.bond_counts().begin(), lines.bond_counts().end());
    lines.for_each_bond([&](VertexId id) {
      CHECK(ising.bonds()[lines[id].kind()].element(
                Legs::from_bits(detail::leg_bits(lines, lines[id]))) == 1);
    });
    simulator.step();
    CHECK(next[0] > 0);
    CHECK(next == seen);
  }
}

TEST_CASE("places are drawn by their rates") {
  const Graph graph = uneven_ladder();
  const detail::BondKinds kinds{BondList(false, ising.bonds())};
  const detail::BondWeights weights(kinds, graph, TimeAxis(1));
  const detail::PassPlaces places(graph, weights);
  Random random(3);
  constexpr int draws = 200'000;
  std::vector<double> counts(places.nowhere());
  for (int k = 0; k < draws; ++k) ++counts.at(places.draw(random)[0]);
  for (std::size_t k = 0; k < counts.size(); ++k) {
    const double rate = k < graph.links().size() ? 2 * graph.links()[k].coupling : 1.5;
    const double expected = draws * rate / places.rate();
    CHECK(std::abs(counts[k] - expected) <= allowed_deviation * std::sqrt(expected));
  }
}

}  // namespace one_pass_test
