// Orders other than the uniform and the staggered one of the density.
#include <cmath>
#include <complex>
#include <numbers>
#include <string>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/correlations.hpp"
#include "meron/terms.hpp"
#include "terms/dense.hpp"

namespace any_order_test {
using namespace meron;
using std::numbers::pi;

auto all_of_order(const OrderPattern& order, bool binder = true) {
  std::vector<std::string> names{"order_parameter", "correlation_ratio"};
  if (binder) names.emplace_back("binder_ratio");
  return NamedObservables(names, {}, {}, order).estimators();
}

TEST_CASE("The moments of a wave are those of a dense matrix") {
  const auto chain = hypercubic({5}, {{Boundary::open}});
  Dense dense(5, false);
  for (const Link& link : chain.links()) {
    dense.add(link, dense.on("Z", link.a).lazyProduct(dense.on("Z", link.b)));
  }
  const auto wave = [&](double k) {
    Dense::Matrix sum = 0 * dense.h;
    for (Site x = 0; x < 5; ++x) sum += std::polar(1.0, k * x) * dense.on("Sz", x);
    return sum;
  };
  for (Site x = 0; x < 5; ++x) dense.h -= (0.8 * dense.on("X", x)) + (0.5 * dense.on("Z", x));
  dense.solve(1.5);
  const auto square = [&](double k) -> Dense::Matrix { return wave(-k).lazyProduct(wave(k)); };
  const double second = dense.mean(square(2));
  const double mean = dense.mean(wave(2));
  const double across = dense.mean(std::complex<double>(0, -1) * wave(2));
  const double beside =
      (dense.mean(square(2 + (0.4 * pi))) + dense.mean(square(2 - (0.4 * pi)))) / 2;

  const Result result =
      exact(chain, ising({-1, 0.8, 0.5}), {.beta = 1.5}, all_of_order(OrderPattern::wave({2})));
  check_agrees(result, "binder_ratio", dense.correlation(square(2), square(2)) / (second * second),
               0);
  check_agrees(result, "correlation_ratio", 1 - (beside / second), 0);
  check_agrees(result, "order_parameter", mean / 5, 0);
  check_agrees(result, "order_parameter_squared", second / 25, 0);
  check_agrees(result, "order_susceptibility",
               dense.susceptibility(wave(2)) - (0.3 * ((mean * mean) + (across * across))), 0);
}

TEST_CASE("The order of the spin is that of the density with holes in one layer") {
  const auto ring = hypercubic({4});
  const OrderPattern order = OrderPattern::weighted({1, -0.5, 2, -1});
  const Result spin =
      exact(ring, Hubbard{.U = 1, .field = 1}, {.beta = 1}, all_of_order(order.of_spin()));
  const Result density = exact(ring, Hubbard{.U = -1, .mu = 0.5}, {.beta = 1}, all_of_order(order));
  for (const auto& [name, factor] : {std::pair("binder_ratio", 1.0),
                                     {"correlation_ratio", 1.0},
                                     {"order_parameter", 0.5},
                                     {"order_parameter_squared", 0.25},
                                     {"order_susceptibility", 0.25}}) {
    check_agrees(spin, name, factor * density[name].mean.value(), 0);
  }
}

TEST_CASE("Any order is sampled exactly, with merons and light loops too", "[slow]") {
  const auto check = [](const Lattice<>& lattice, const auto& model, const OrderPattern& order) {
    CAPTURE(order.name(), order.is_of_spin());
    for (const bool binder : {false, true}) {  // without it, the meron worm runs
      const Settings settings{.beta = 1.2};
      const auto estimators = all_of_order(order, binder);
      Result expected = exact(lattice, model, settings, estimators);
      std::erase_if(expected.observables, [](const Observable& one) {
        return !one.name.starts_with("order_") && !one.name.ends_with("_ratio");
      });
      check_result(Simulator(lattice, model, settings, estimators).run({15'000}), expected, 0.05);
    }
  };
  const Lattice<> ladder = hypercubic({4, 2});
  const Lattice<> ring = hypercubic({4});
  const OrderPattern uneven = OrderPattern::weighted({1, -0.5, 2, -1});
  check(ladder, Spinless{2.5}, OrderPattern::wave({pi / 2, pi}));
  check(ring, Spinless{2}, uneven);
  check(ladder, ising({.transverse_field = 2, .field = 0.1}), OrderPattern::wave({pi, 0}));
  check(ladder, xxz({.Jz = 0.5, .field = 1}), OrderPattern::uniform());
  check(ring, Hubbard{.U = 2, .mu = 0.3}, OrderPattern::staggered().of_spin());
  check(ring, Hubbard{.U = 1, .field = 0.8}, uneven.of_spin());
  check(ring, Hubbard{.mu = 0.1}, OrderPattern::wave({pi / 2}).of_spin());
  check(ring, Hubbard{.U = -1, .mu = 1}, uneven);
}

TEST_CASE("A Binder ratio of the wrong order says so") {
  const auto lattice = hypercubic({4, 2});
  const auto warnings = [&](const auto& model, const OrderPattern& order) {
    const Settings settings{.beta = 2};
    const EstimatorList binder{BinderRatio(order)};
    const Result result = Simulator(lattice, model, settings, binder).run({2000});
    CHECK(result.warnings == exact(lattice, model, settings, binder).warnings);
    return result.warnings;
  };
  for (const double gamma : {2.0, 4.0}) {
    const TermModel model = ising({.transverse_field = gamma});
    CHECK_THAT(warnings(model, OrderPattern::staggered()).at(0), Contains("give order = uniform"));
    CHECK(warnings(model, model.favoured_order(lattice)).empty());
  }
  CHECK_THAT(warnings(Heisenberg{}, OrderPattern::uniform()).at(0), Contains("order = staggered"));
  CHECK(warnings(Heisenberg{}, OrderPattern::staggered()).empty());
}

TEST_CASE("A Binder ratio that release 1.1 saved carries on with its own sums") {
  const auto start = [](Defaults defaults) {
    return Simulator(hypercubic({4}), Spinless{}, {.beta = 1, .defaults = defaults}, BinderRatio{});
  };
  auto released = start(Defaults::release_1_1);
  released.run({100});
  Archive saved;
  released.serialize(saved);
  auto current = start(Defaults::current);
  REQUIRE(current.report().contains("order_contrast"));
  Archive state(saved.bytes());
  current.serialize(state);
  CHECK_FALSE(current.report().contains("order_contrast"));
  CHECK(current.run({100})["binder_ratio"].mean == released.run({100})["binder_ratio"].mean);
}

TEST_CASE("An order that the lattice or the model lacks is refused") {
  const auto start = [](const OrderPattern& order) {
    Simulator(hypercubic({4, 2}), Flavours{4}, {.beta = 1}, OrderParameter(order));
  };
  CHECK_THROWS_WITH(start(OrderPattern::wave({1, 0})), Contains("2pi/4"));
  CHECK_THROWS_WITH(start(OrderPattern::wave({pi})), Contains("2 axes"));
  CHECK_THROWS_WITH(start(OrderPattern::weighted({1, 2, 3})), Contains("8 sites"));
  CHECK_THROWS_WITH(start(OrderPattern::weighted(std::vector<double>(8))), Contains("weight 0"));
  CHECK_THROWS_WITH(start(OrderPattern::uniform().of_spin()), Contains("flavours = 4"));
}

}  // namespace any_order_test
