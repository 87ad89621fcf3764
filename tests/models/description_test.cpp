#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/correlations.hpp"
#include "models/random_models.hpp"

namespace description_test {
using namespace meron;
using random_models::Tabulated;

// The energy `term(site)` on every site of the lattice.
template <class Term>
Tabulated tabulated(Tabulated model, const Graph& graph, Term term) {
  model.energies.resize(graph.sites());
  for (Site site = 0; site < graph.sites(); ++site) {
    for (unsigned state = 0; state < (1U << model.layers); ++state) {
      const int sign = graph.sublattice(site) == 0 ? 1 : -1;
      model.energies[site].push_back(term(SiteState{site, sign, model.layers, state}));
    }
  }
  return model;
}

CustomModel custom(bool fermionic, std::vector<Bond> bonds, int layers, double mu) {
  CustomModel model(BondList(fermionic, std::move(bonds)), layers);
  model.mu = mu;
  return model;
}

// A value that rare events carry may be doubted instead; the totals below keep that the exception.
struct Tally {
  int compared = 0;
  int doubted = 0;
  double chi_squared = 0;

  void add(const Estimate& estimate, double expected, bool doubtful) {
    const double deviation =
        std::abs(estimate.mean.value_or(NAN) - expected) / (estimate.error.value_or(NAN) + 1e-8);
    if (doubtful && !(deviation <= allowed_deviation)) {
      ++doubted;
      return;
    }
    CAPTURE(estimate.mean.value_or(NAN), estimate.error.value_or(NAN), expected);
    CHECK(deviation <= allowed_deviation);
    if (estimate.error < 1e-8) return;
    ++compared;
    chi_squared += deviation * deviation;
  }
};

TEST_CASE("Random descriptions are refused with a reason, or agree with exact", "[slow]") {
  Tally tally;
  std::map<std::string, int> samplers;
  for (std::uint64_t seed = 1; seed <= 90; ++seed) {
    random_models::Generator generator(seed);
    const random_models::Case drawn =
        seed <= 60 ? generator.draw() : generator.draw_with_odd_cycles();
    const Lattice<>& lattice = drawn.lattice;
    const Tabulated& model = drawn.model;
    const Settings& settings = drawn.settings;
    CAPTURE(drawn.label);
    try {
      ++samplers[sampling_plan(lattice, model, settings).sampler];
    } catch (const InputError& error) {
      CHECK_THAT(error.what(), Contains("sign") || Contains("close under products") ||
                                   Contains("cannot reach all"));
      if (!lattice.bipartite() &&
          std::string(error.what()).find("sign problem") != std::string::npos) {
        CHECK(ExactSolver<>(lattice, model, {.beta = 8}).average_sign() < 1 - 1e-6);
      }
      continue;
    }
    std::vector<std::string> names{"specific_heat"};
    if (lattice.bipartite()) names.emplace_back("staggered_density");
    if (settings.time_steps == 0) names.emplace_back("density_correlation");
    if (settings.time_steps == 0 && model.layers == 2) names.emplace_back("spin_correlation");
    // With many layers the bonds stay long, and loops that wind round time are rare.
    const std::uint64_t sweeps =
        std::array{4000U, 4000U, 60'000U, 100'000U}.at(static_cast<unsigned>(model.layers - 1));
    const auto more = NamedObservables(names).estimators();
    const Result result = Simulator(lattice, model, settings, more).run({.sweeps = sweeps});
    const Result truth = exact(lattice, model, settings, more);
    const double energy = truth["energy"].mean.value_or(NAN);
    check_agrees(result, "energy", energy, 0.05 * std::max(1.0, std::abs(energy)));
    for (const auto& [name, value] : truth.observables) {
      CAPTURE(name);
      if (!result.contains(name)) continue;
      tally.add(result[name], value.mean.value_or(NAN), !result.doubts(name).empty());
    }
    for (const Table& table : truth.tables) {
      CAPTURE(table.name);
      for (std::size_t row = 0; row < table.values.size(); ++row) {
        tally.add(result.table(table.name).values[row], table.values[row].mean.value_or(NAN),
                  !result.doubts(table.name).empty());
      }
    }
  }
  CHECK(samplers.size() >= 12);
  CHECK(tally.compared > 800);
  CHECK(tally.doubted < tally.compared / 100);
  CHECK(tally.chi_squared / tally.compared == Approx(1).margin(0.3));
}

TEST_CASE("Energies that vary in more ways than a loop sum holds are still exact", "[slow]") {
  Random random(5);
  const auto lattice = hypercubic({4});
  const auto noisy = [&](int layers) {
    return tabulated({.layers = layers, .list = {horizontal_bond(0.4)}}, lattice, [&](SiteState s) {
      const double excess = s.particles() - (layers / 2.0);
      return (0.3 * random.uniform()) - (0.8 * excess * excess);
    });
  };
  check_against_exact(lattice, noisy(2), {.beta = 1}, {.sweeps = 20'000, .precision = 0.05});

  const auto large = hypercubic({4, 4});
  const Tabulated wide = tabulated({.layers = 4, .list = {horizontal_bond(1)}}, large,
                                   [&](SiteState) { return random.uniform(); });
  CHECK(sampling_plan(large, wide, {.beta = 1}).method == Method::clusters);
}

TEST_CASE("The sampler follows from the structure of a model") {
  const auto lattice = hypercubic({4, 4});
  const auto picks = [&](const auto& model, Method method, const char* text, int steps = 0) {
    SamplingPlan plan = sampling_plan(lattice, model, {.beta = 4, .time_steps = steps});
    CHECK(plan.method == method);
    CHECK_THAT(plan.sampler, Contains(text));
    return plan;
  };
  const std::vector xy{horizontal_bond(0.25), crossed_bond(0.25)};
  const std::vector glued{horizontal_bond(), frozen_bond()};
  picks(custom(true, {horizontal_bond(0.3), horizontal_bond(0.7)}, 2, 1), Method::worm, "(++)");
  picks(Hubbard{.U = 3, .mu = 0.3, .field = 2.5}, Method::worm, "(+-)");
  picks(Hubbard{.U = -3, .mu = 1.25, .field = 0.6}, Method::worm, "(++)");
  picks(BondList(false, {horizontal_bond()}), Method::clusters, "one pass");
  picks(Heisenberg{1}, Method::worm, "loops of weight 1");
  picks(custom(true, {horizontal_bond()}, 2, 1), Method::bridge, "bridges", 8);
  CHECK(picks(custom(false, xy, 1, 1), Method::worm, "directed loops").warnings.empty());
  CHECK(picks(custom(true, glued, 2, 0), Method::clusters, "weighs").warnings.empty());

  for (const SamplingPlan& plan : {picks(custom(true, glued, 2, 1), Method::clusters, "weighs"),
                                   picks(custom(false, xy, 1, 1), Method::clusters, "flips", 8)}) {
    REQUIRE(plan.warnings.size() == 1);
    CHECK_THAT(plan.warnings[0], Contains("can freeze"));
  }
  CustomModel massive = custom(true, glued, 1, 0);
  massive.staggered_energy = {1, -1};
  CHECK(picks(massive, Method::clusters, "weighs").warnings.empty());
}

TEST_CASE("The verdict on signs is that of the closed formula for two layers") {
  const auto lattice = hypercubic({4, 4});
  for (const double U : {-3.0, -0.5, -1e-6, 0.0, 1e-6, 0.5, 2.0, 3.0}) {
    for (const double mu : {0.0, -0.25, 1.0}) {
      for (const double field : {0.0, 0.4, -2.5, 6.0}) {
        CAPTURE(U, mu, field);
        // f = 2 e^{-US/4} cosh βμW + 2σ e^{US/4} cosh βhW/2, for all S ≥ β|W|.
        const double excess = std::abs(field) - (2 * std::abs(mu));
        const bool definite = (U <= 0 && excess <= -U) || (U >= 0 && -excess <= U);
        const Hubbard model{.U = U, .mu = mu, .field = field};
        CHECK(sampling_plan(lattice, model, {.beta = 1}).sign_problem != definite);
      }
    }
  }
}

TEST_CASE("A sign problem is named before the run") {
  const auto lattice = hypercubic({4, 4});
  const CustomModel doped = custom(true, {horizontal_bond()}, 1, 1);
  CHECK_THROWS_WITH(sampling_plan(lattice, doped, {.beta = 1}),
                    Contains("sign problem") && Contains("method = worm"));
  CHECK(sampling_plan(lattice, doped, {.beta = 1, .method = Method::worm}).sign_problem);
  CHECK_FALSE(sampling_plan(hypercubic({4}, {{Boundary::open}}), doped, {.beta = 1}).sign_problem);
  // Hard-core bosons have none, and two layers square away the failure of condition 2.
  CHECK_FALSE(
      sampling_plan(lattice, custom(false, {horizontal_bond()}, 1, 1), {.beta = 1}).sign_problem);
  const std::vector weak{horizontal_bond(), frozen_alike_bond(0.5)};
  CHECK_THROWS_WITH(sampling_plan(lattice, custom(true, weak, 1, 0), {.beta = 1}),
                    Contains("condition 2"));
  CHECK_FALSE(sampling_plan(lattice, custom(true, weak, 2, 1), {.beta = 1}).sign_problem);
  CHECK_THROWS_WITH(sampling_plan(lattice, custom(true, {crossed_bond()}, 2, 0), {.beta = 1}),
                    Contains("no product over its groups"));
}

TEST_CASE("A run with a sign problem is exact, and so is its average sign", "[slow]") {
  const auto ring = hypercubic({4});
  const Effort effort{.sweeps = 20'000, .precision = 0.05};
  const std::vector glued{horizontal_bond(), frozen_bond(0.3)};
  for (const Result& result :
       {check_against_exact(ring, custom(true, {horizontal_bond()}, 1, 1),
                            {.beta = 1, .method = Method::worm}, effort),
        check_against_exact(ring, custom(true, glued, 1, 1),
                            {.beta = 1, .method = Method::clusters}, effort),
        check_against_exact(ring, custom(true, glued, 1, 1),
                            {.beta = 1, .method = Method::reweight}, effort)}) {
    CHECK(result["average_sign"].mean < 0.95);
  }
}

TEST_CASE("In discrete time the sampler and exact mean the same average sign", "[slow]") {
  Bond negative = horizontal_bond(0.6);
  negative.sign = [](Legs legs) { return legs.hop() ? -1 : 1; };
  const auto boundary = GENERATE(Boundary::open, Boundary::periodic);
  const CustomModel model = custom(GENERATE(true, false), {horizontal_bond(0.35), negative}, 1, 0);
  const Settings settings{.beta = 1, .method = Method::reweight, .time_steps = 3};
  const Result result = check_against_exact(hypercubic({4}, {{boundary}}), model, settings,
                                            {.sweeps = 40'000, .precision = 0.05},
                                            EstimatorList(Energy{}, AverageSign{}));
  CHECK(result["average_sign"].mean < 0.9);
}

TEST_CASE("Each type of link may have a reference filling of its own", "[slow]") {
  const std::vector mixed{on_links(0, horizontal_bond(0.5)), on_links(1, crossed_bond(0.3))};
  const auto ladder = hypercubic({4, 2}, {{Boundary::periodic, Boundary::open}});
  const Effort effort{.sweeps = 10'000, .precision = 0.05};
  check_against_exact(ladder, BondList(false, mixed), {.beta = 3}, effort);
  check_against_exact(ladder, custom(false, mixed, 1, 0.4), {.beta = 3}, effort);
  // With one crossed link in a ring no filling fits all bonds.
  GraphDescription frustrated = hypercubic({4}).description();
  frustrated.links[0].type = 1;
  CHECK_THROWS_WITH(sampling_plan(Lattice<>(frustrated), BondList(false, mixed), {.beta = 1}),
                    Contains("cannot reach all"));
}

TEST_CASE("A bad description is refused with its value and a remedy") {
  const auto lattice = hypercubic({4});
  const auto refuses = [&](const CustomModel& model, const char* text) {
    CHECK_THROWS_WITH(sampling_plan(lattice, model, {.beta = 1}), Contains(text));
    CHECK_THROWS_WITH(exact(lattice, model, {.beta = 1}), Contains(text));
  };
  refuses(custom(true, {horizontal_bond()}, 9, 0), "layers = 9");
  CustomModel model = custom(true, {horizontal_bond()}, 1, 0);
  model.U = 2;
  refuses(model, "U = 2 needs a model with two layers");
  model.state_energy = {1, 2, 3};
  refuses(model, "one for each of the 2 states");
  const Tabulated infinite = tabulated({.list = {horizontal_bond()}}, lattice,
                                       [](SiteState s) { return s.site == 2 ? INFINITY : 0.0; });
  CHECK_THROWS_WITH(sampling_plan(lattice, infinite, {.beta = 1}), Contains("site 2 in state 0"));
  CHECK_THROWS_WITH(BondList(false, {on_links(0, broken_bond())}), Contains("acts on sites"));
  CHECK_THROWS_WITH(BondList(false, {on_links(-1, frozen_bond())}), Contains("link_type = -1"));
  const auto absent = custom(false, {horizontal_bond(), on_links(1, frozen_bond())}, 1, 0);
  CHECK_THAT(sampling_plan(lattice, absent, {.beta = 1}).warnings.at(0), Contains("no such link"));
}

}  // namespace description_test
