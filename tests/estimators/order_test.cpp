// The measures of order, the correlations in time, and what estimators may ask of a sampler.
#include "meron/estimators/order.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/estimators/catalogue.hpp"
#include "meron/lattice/honeycomb.hpp"
#include "meron/lattice/link_list.hpp"

namespace order_test {

using namespace meron;
using Names = std::vector<std::string>;

CustomModel model_of(bool fermionic, std::vector<Bond> bonds, int layers = 1, double mu = 0,
                     double U = 0) {
  CustomModel model(BondList(fermionic, std::move(bonds), 0.3), layers);
  model.mu = mu;
  model.U = U;
  return model;
}
CustomModel hubbard(double mu, double U) { return model_of(true, {horizontal_bond()}, 2, mu, U); }
CustomModel spinless() { return model_of(true, {horizontal_bond(), frozen_bond(0.3)}); }

auto named(const Names& names) {
  const bool in_time = names.back().ends_with("time_correlation");
  return EstimatorList(
      NamedObservables(names, in_time ? std::optional(3) : std::nullopt).estimators());
}

Graph ring() { return hypercubic({4}); }
Graph ladder() { return hypercubic({4, 2}, {.boundary = {Boundary::periodic, Boundary::open}}); }

const Names all{"binder_ratio", "correlation_length", "dimer_susceptibility",
                "spin_time_correlation", "density_time_correlation"};
constexpr Effort effort{.sweeps = 30'000, .precision = 0.05};

TEST_CASE("order and correlations in time with two spins", "[slow]") {
  check_against_exact(ring(), hubbard(1, 0), {.beta = 1.5}, effort, named(all));
  check_against_exact(ring(), hubbard(0.01, -0.001), {.beta = 1}, effort, named(all));
  check_against_exact(ring(), hubbard(0.5, 3), {.beta = 1}, effort, named(all));
  CustomModel polarized = hubbard(1, -1);
  polarized.field = 1.5;
  check_against_exact(hypercubic({3, 2}, {.boundary = {Boundary::open}}), polarized, {.beta = 0.7},
                      effort, named(all));
  // Without fourth moments, the worm supplies the loops of zero weight.
  check_against_exact(ring(), hubbard(1, 0), {.beta = 1.5}, effort,
                      named({"correlation_ratio", "stiffness", "spin_time_correlation"}));
}

TEST_CASE("order and correlations in time with other bonds", "[slow]") {
  const Settings settings{.beta = 1};
  const Effort longer{.sweeps = 40'000, .precision = 0.05};
  check_against_exact(ladder(), spinless(), settings, longer, named(all));
  check_against_exact(ladder(), spinless(), settings, longer,
                      named({"correlation_length", "dimer_susceptibility"}));
  const CustomModel xy = model_of(false, {horizontal_bond(0.4), crossed_bond(0.2)}, 1, 0.8);
  check_against_exact(ladder(), xy, settings, longer, named(all));
  check_against_exact(honeycomb({2, 2}), model_of(false, {horizontal_bond(0.5)}, 1, 1), settings,
                      effort, named({"binder_ratio", "spin_time_correlation"}));
}

TEST_CASE("the uniform order, with merons too", "[slow]") {
  const OrderPattern uniform = OrderPattern::uniform();
  const EstimatorList both(BinderRatio{uniform}, CorrelationLength{uniform});
  const Graph chain = hypercubic({5}, {.boundary = {Boundary::open}});
  const CustomModel ferromagnet = model_of(false, {frozen_alike_bond(2), broken_bond(0.8)});
  check_against_exact(chain, ferromagnet, {.beta = 1}, {.sweeps = 4000, .precision = 0.05}, both);
  // These have no peak at the uniform order, and so no length.
  const auto check_ratios = [&](const CustomModel& model, const auto& list) {
    const Lattice<> lattice(ring());
    const Result result = Simulator(lattice, model, {.beta = 0.5}, list).run({.sweeps = 10'000});
    for (const auto& [name, value] : exact(lattice, model, {.beta = 0.5}, list).observables) {
      if (name != "correlation_length") check_agrees(result, name, value.mean.value(), 0.1);
    }
    CHECK_THAT(result.doubts("correlation_length").at(0), Contains("no peak at the uniform"));
  };
  check_ratios(hubbard(0.3, -1), both);
  check_ratios(spinless(), EstimatorList(CorrelationLength{uniform}));  // by meron worms
}

// Here clusters are large, so the sums go through transforms and random signs.
TEST_CASE("correlations in time from clusters and from meron worms agree", "[slow]") {
  const auto table = [](Method method) {
    const Settings settings{.beta = 1, .method = method};
    return Simulator(hypercubic({6, 6}), model_of(false, {horizontal_bond()}), settings,
                     named({"density_time_correlation"}))
        .run({.sweeps = 4000})
        .table("density_time_correlation");
  };
  const Table clusters = table(Method::automatic);
  const Table worms = table(Method::meron_worm);
  for (std::size_t row = 0; row < worms.values.size(); ++row) {
    const Estimate& other = worms.values[row];
    check_agrees(clusters.values.at(row), other.mean.value(), 0.05, other.error.value());
  }
}

TEST_CASE("the superfluid density of a dilute ring and of a cube") {
  // Of one hard-core boson with the hopping 1/2, ⟨W²⟩ = β/L² at low temperature.
  const CustomModel hopping = model_of(false, {horizontal_bond(0.5)}, 1, -1.93);
  const Result ring_result =
      exact(hypercubic({8}), hopping, {.beta = 400}, named({"superfluid_density"}));
  CHECK(std::abs(ring_result["superfluid_density"].mean.value() - (1.0 / 16)) < 1e-6);

  const Result cube =
      Simulator(hypercubic({4, 4, 6}), Heisenberg{}, {.beta = 2}, SuperfluidDensity{})
          .run({.sweeps = 300});
  const auto winding = [&](const char* axis) {
    return cube[std::string("winding_squared_") + axis].mean.value();
  };
  const double moment = (16 * (winding("x") + winding("y"))) + (36 * winding("z"));
  CHECK(std::abs(cube["superfluid_density"].mean.value() - (moment / (2 * 2 * 3 * 96))) < 1e-12);
}

TEST_CASE("an axis whose boundary has lost its links still counts in the superfluid density") {
  GraphDescription cut = hypercubic({4, 2}).description();
  std::erase_if(cut.links, [](const Link& link) { return link.crossing[0] != 0; });
  const Result result = exact(Lattice<>(cut), Heisenberg{}, {.beta = 4}, SuperfluidDensity{});
  const double winding = result["winding_squared_y"].mean.value();
  CHECK(winding > 0.1);
  CHECK(std::abs(result["superfluid_density"].mean.value() - (winding / 16)) < 1e-12);
}

TEST_CASE("without a staggered peak there is no correlation length, and a warning says why") {
  // The exact correlation ratio is -0.109.
  const CustomModel ferromagnet = model_of(false, {crossed_bond()});
  const Result result =
      Simulator(hypercubic({6}), ferromagnet, {.beta = 0.5}, named({"correlation_length"}))
          .run({.sweeps = 4000});
  CHECK_FALSE(result["correlation_length"].mean);
  REQUIRE(result.doubts("correlation_length").size() == 1);
  CHECK_THAT(result.doubts("correlation_length").front(), Contains("no peak"));
}

// A user's estimator, which checks what it is shown against the sums that it knows.
struct Places {
  static constexpr Needs needs{.bond_places = true, .segments = true};

  static std::size_t prepare(const System& /*system*/) { return 2; }
  void cluster(const Cluster& cluster) {
    double charge = 0;
    for (const Segment& segment : cluster.segments) {
      charge += segment.q * (segment.to - segment.from);
      if (cluster.role != Cluster::Role::marked) length += segment.to - segment.from;
    }
    REQUIRE(std::abs(charge - cluster.charge) < 1e-9);
  }
  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = std::exchange(length, 0);
    sums[1] = static_cast<double>(snapshot.bond_places.size());
    std::array<std::uint64_t, max_bond_kinds> counts{};
    for (const BondPlace& bond : snapshot.bond_places) ++counts.at(bond.kind);
    REQUIRE(std::ranges::equal(counts, snapshot.bonds));
  }
  static void report(const System& /*system*/, Report& report) {
    report.add("length", [](Averages mean) { return mean.sampled(0); });
    report.add("places", [](Averages mean) { return mean.sampled(1); });
  }

  double length = 0;
};

TEST_CASE("every sampler shows the segments of its clusters and the places of its bonds") {
  const auto run = [](const CustomModel& model, Method method) {
    const Result result =
        Simulator(Lattice<>(ladder()), model, {.beta = 1, .method = method, .warmup = 20},
                  EstimatorList(Places{}))
            .run({.sweeps = 30});
    CHECK(result["length"].mean.value() == Approx(8));  // the segments cover all world lines
    CHECK(result["places"].mean > 1);
  };
  run(model_of(true, {horizontal_bond(0.3), horizontal_bond(0.7)}, 2, 1), Method::worm);
  run(hubbard(1, -1), Method::bridge);
  run(model_of(false, {frozen_bond(), broken_bond()}), Method::clusters);
  run(spinless(), Method::meron_worm);
  run(spinless(), Method::meron_sectors);
  run(model_of(false, {horizontal_bond()}, 1, 1), Method::broken_bonds);
}

struct Undeclared : BinderRatio {
  static constexpr Needs needs{};
};

TEST_CASE("a sampler provides the merons that an estimator needs, or refuses") {
  const auto start = [](const Settings& settings, const Names& names = {"binder_ratio"}) {
    return Simulator(Lattice<>(ladder()), spinless(), settings, named(names)).system().settings;
  };
  CHECK(start({.beta = 1}).max_merons == 4);
  CHECK(start({.beta = 1, .max_merons = 6}).max_merons == 6);
  CHECK_THROWS_WITH(start({.beta = 1, .max_merons = 3}), Contains("max-merons = 3"));
  CHECK_THROWS_WITH(start({.beta = 1, .method = Method::meron_worm}), Contains("needs 4"));
  CHECK_THROWS_WITH(start({.beta = 1}, {"stiffness"}), Contains("even number of layers"));
  CHECK_THROWS_WITH(start({.beta = 1, .time_steps = 4}, {"dimer_susceptibility"}),
                    Contains("time-steps"));
  Simulator silent(Lattice<>(ladder()), spinless(), {.beta = 1}, EstimatorList(Undeclared{}));
  CHECK_THROWS_WITH(silent.run({.sweeps = 1}), Contains("FourthMoments::needs"));
  CHECK_THROWS_WITH(
      Simulator(from_links({{0, 1}}), spinless(), {.beta = 1}, named({"correlation_length"})),
      Contains("list of links"));
}

}  // namespace order_test
