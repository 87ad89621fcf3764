// One layer of bosons on graphs that are not bipartite.
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/lattice/disorder.hpp"
#include "meron/lattice/link_list.hpp"
#include "meron/lattice/planar.hpp"
#include "support/restart.hpp"

namespace odd_cycles_test {

using namespace meron;
using Names = std::vector<std::string>;
using enum Leg;

CustomModel bosons(std::vector<Bond> bonds, double mu = 0) {
  CustomModel model(BondList(false, std::move(bonds), 0.25));
  model.mu = mu;
  return model;
}

auto named(const Names& names) {
  const bool in_time = names.back().ends_with("time_correlation");
  std::optional<OrderPattern> order;
  if (names.front() == "binder_ratio") order = OrderPattern::uniform();
  return NamedObservables(names, in_time ? std::optional(3) : std::nullopt, {}, order).estimators();
}

Lattice<> triangle() { return from_links({{0, 1}, {1, 2}, {2, 0}}); }
Lattice<> small_triangular() { return Lattice<>(triangular({3, 2})); }

Bond negative_hops(double weight) {
  Bond bond = horizontal_bond(weight);
  bond.sign = [](Legs legs) { return legs.hop() ? -1 : 1; };
  return bond;
}

constexpr Effort effort{.sweeps = 6000, .precision = 0.04};

TEST_CASE("a particle goes round a triangle, although horizontal bonds alone never let it") {
  // With one or two particles, Σ B has the eigenvalues 4, 1 and 1. An even number of hops would
  // give the mean of that and of 0, 3 and 3.
  const double beta = 2;
  const double heavy = 2 * std::exp(2 * beta);
  const double light = 4 * std::exp(beta / 2);
  const double energy = 0.25 - (((2 * heavy) + (light / 2)) / (3 * (heavy + light + 2)));
  const BondList set(false, {horizontal_bond(0.5)}, 0.25);
  const Result result = Simulator(triangle(), set, {.beta = beta}).run({.sweeps = 40'000});
  check_agrees(result, "energy", energy, 0.004);
  CHECK(result.warnings.empty());
  CHECK_FALSE(result.contains("staggered_susceptibility"));
}

TEST_CASE("directed loops on odd cycles agree with exact diagonalisation", "[slow]") {
  const Bond hop{"hop",
                 {opposite(lower_a, lower_b), alike(lower_a, upper_b), alike(lower_b, upper_a),
                  opposite(lower_a, upper_a)},
                 0.5};
  const std::vector<CustomModel> models{
      bosons({horizontal_bond(0.5)}),
      bosons({horizontal_bond(0.5)}, 1e-9),
      bosons({horizontal_bond(0.5), frozen_bond(0.3)}, 2),
      bosons({horizontal_bond(0.25), crossed_bond(0.25)}, -2.2),
      bosons({crossed_bond(0.3), frozen_alike_bond(0.1)}, 0.1),
      bosons({hop}, 0.5),
      bosons({on_links(0, horizontal_bond(0.5)), on_links(1, crossed_bond(0.4)),
              on_links(2, frozen_bond(0.3))})};
  const auto more =
      named({"binder_ratio", "spin_correlation", "pair_correlation", "pair_time_correlation"});
  for (std::size_t k = 0; k < models.size(); ++k) {
    CAPTURE(k);
    check_against_exact(small_triangular(), models[k], {.beta = 1.5}, {12'000, 0.04}, more);
  }
  check_against_exact(triangle(), models[2], {.beta = 1}, effort, named({"specific_heat"}));
  // The windings round an odd ring are odd only if the hops are.
  check_against_exact(hypercubic({5}), models[0], {.beta = 3}, effort);
  // Here the funnel draws the head back.
  const auto tube =
      without_sites(triangular({12, 12}), [](Site i) { return i % 12 > 3 || i > 24; });
  check_against_exact(tube, models[2], {.beta = 2}, effort);
}

TEST_CASE("clusters on odd cycles agree with exact diagonalisation", "[slow]") {
  const Bond on_a{"on a", {alike(lower_b, upper_b)}, 0.2};
  const Bond on_b{"on b", {alike(lower_a, upper_a)}, 0.2};
  const Bond pairs{"pairs", {alike(lower_a, lower_b), alike(upper_a, upper_b)}, 0.3};
  const std::vector<CustomModel> models{
      bosons({horizontal_bond(0.25), crossed_bond(0.25)}),
      bosons({frozen_alike_bond(0.6), broken_bond(1.2, Place::site, -1)}, 0.3),
      bosons({frozen_bond(1), broken_bond(1)}), bosons({horizontal_bond(0.5), broken_bond(0.7)}),
      bosons({crossed_bond(0.3), pairs, on_a, on_b})};
  const auto more = named({"binder_ratio", "local_density", "density_correlation",
                           "dimer_susceptibility", "density_time_correlation"});
  for (std::size_t k = 0; k < models.size(); ++k) {
    CAPTURE(k);
    const Settings settings{.beta = 1.5, .method = Method::clusters};
    check_against_exact(small_triangular(), models[k], settings, {20'000, 0.05},
                        EstimatorList(Energy{}, Magnetization{}, more));
  }
  const Settings discrete{.beta = 2, .time_steps = 3};
  const EstimatorList list(Energy{}, Magnetization{}, Winding{});
  check_against_exact(kagome({2, 1}), models[0], discrete, effort, list);
  check_against_exact(triangle(), models[3], discrete, effort, EstimatorList(Energy{}));
  check_against_exact(from_links({{0, 1}, {2, 1, 0.5}, {2, 0}, {2, 3}, {4, 5}}), models[1],
                      {.beta = 1}, effort, named({"spin_time_correlation"}));
}

TEST_CASE("a head passes frozen bonds on links without hops, on any graph", "[slow]") {
  const EstimatorList transverse(Energy{}, TransverseStaggeredSusceptibility{});
  const Effort precise{.sweeps = 10'000, .precision = 0.008};
  const CustomModel ising = bosons({frozen_bond(1)});
  check_against_exact(hypercubic({6}), ising, {.beta = 1}, precise, transverse);
  check_against_exact(small_triangular(), bosons({frozen_alike_bond(0.5)}), {.beta = 1}, precise,
                      transverse);

  // A chain of the last release goes on as it was, and says what it misses.
  const auto make = [&](Defaults defaults) {
    return Simulator(hypercubic({6}), ising, {.beta = 1, .defaults = defaults}, transverse);
  };
  auto old = make(Defaults::release_1_1);
  const Result before = old.run({.sweeps = 50});
  Archive saved;
  saved(old);
  auto loaded = make(Defaults::current);
  Archive loading(saved.bytes());
  loading(loaded);
  CHECK(loaded.result() == before);
  CHECK_THAT(before.warnings.back(), Contains("too low"));
}

TEST_CASE("frustration that freezes the chains is announced, and other frustration is not") {
  const auto warnings = [](const Bond& frozen, double field, double beta) {
    return sampling_plan(triangular({6, 6}), bosons({frozen, broken_bond(field)}), {.beta = beta})
        .warnings;
  };
  CHECK_THAT(warnings(frozen_bond(2), 0.1, 2).at(0),
             Contains("can freeze") && Contains("cycle 0 - "));
  CHECK(warnings(frozen_bond(2), 0.1, 0.5).empty());
  CHECK(warnings(frozen_bond(2), 1.5, 20).empty());
  CHECK(warnings(frozen_alike_bond(2), 0.1, 2).empty());
}

TEST_CASE("signs that a choice of phases removes are no sign problem", "[slow]") {
  // Antiferromagnetic first and ferromagnetic second neighbours, as they are written.
  GraphDescription ring{.sites = 6};
  for (Site site = 0; site < 6; ++site) {
    ring.links.push_back({site, (site + 1) % 6});
    ring.links.push_back({.a = site, .b = (site + 2) % 6, .type = 1});
  }
  const std::vector bonds{on_links(0, negative_hops(0.5)), on_links(1, crossed_bond(0.2))};
  check_against_exact(Graph(ring), BondList(false, bonds), {.beta = 2}, effort);
  // A worm would measure the pairs of the turned spins.
  const Result result = check_against_exact(Graph(ring), bosons(bonds, 1.5), {.beta = 2}, effort,
                                            EstimatorList(Energy{}, Magnetization{}));
  CHECK(result.warnings.empty());
  CHECK_THROWS_WITH(Simulator(Lattice<>(ring), bosons(bonds, 1.5), {.beta = 2}, PairCorrelation{}),
                    Contains("without signs"));
}

TEST_CASE("a chain on odd cycles carries on from its state") {
  for (const CustomModel& model :
       {bosons({horizontal_bond(0.5)}, 2), bosons({frozen_alike_bond(1), broken_bond(2)})}) {
    check_restart([&] { return Simulator(kagome({2, 2}), model, {.beta = 2, .warmup = 20}); });
  }
}

TEST_CASE("what cannot be sampled on odd cycles is refused with one of them") {
  const auto refused = [](const auto& model, const char* reason, Settings settings = {.beta = 1}) {
    CHECK_THROWS_WITH(sampling_plan(triangle(), model, settings),
                      Contains(reason) && Contains("cycle 0 - 1 - 2 - 0"));
  };
  refused(bosons({negative_hops(0.5)}), "sign problem: a particle that hops round");
  refused(bosons({horizontal_bond(), negative_hops(0.5)}), "no choice of phases");
  refused(bosons({horizontal_bond()}), "method = auto", {.beta = 1, .method = Method::clusters});
  refused(bosons({horizontal_bond()}), "continuous time", {.beta = 1, .time_steps = 4});
  // The frustrated antiferromagnet still has its exact solution: the total spin is 1/2 at first.
  const Result frustrated = exact(triangle(), bosons({negative_hops(0.5)}), {.beta = 50});
  CHECK(frustrated["energy"].mean.value() == Approx(-0.25));
  CHECK_THROWS_WITH(sampling_plan(triangular({3, 3}, {{Boundary::antiperiodic}}),
                                  bosons({crossed_bond()}), {.beta = 1}),
                    Contains("a particle that hops round the cycle"));

  const auto meaningless = [&](const auto& model, const char* reason) {
    refused(model, reason);
    CHECK_THROWS_WITH(exact(triangle(), model, {.beta = 1}), Contains(reason));
  };
  meaningless(Hubbard{}, "fermions");
  meaningless(Heisenberg{}, "antiferromagnet");
  meaningless(CustomModel(BondList(false, {crossed_bond()}), 2), "several layers");
  meaningless(bosons({broken_bond(1, Place::odd_site)}), "on the odd sites");
  meaningless(bosons({{"on a", {alike(lower_b, upper_b)}}}), "mirror image");
  CustomModel massive = bosons({crossed_bond()});
  massive.staggered_energy = {0, 1};
  meaningless(massive, "staggered on-site energy");
}

TEST_CASE("staggered observables are refused on odd cycles") {
  const CustomModel model = bosons({crossed_bond()});
  for (const char* name :
       {"staggered_density", "staggered_structure_factor", "binder_ratio", "correlation_length"}) {
    const auto more = NamedObservables(Names{name}).estimators();
    const std::string reason = "needs a bipartite lattice, but the cycle";
    CHECK_THROWS_WITH(Simulator(small_triangular(), model, {.beta = 1}, more),
                      Contains(name) && Contains(reason));
    CHECK_THROWS_WITH(exact(small_triangular(), model, {.beta = 1}, more),
                      Contains(name) && Contains(reason));
  }
}

}  // namespace odd_cycles_test
