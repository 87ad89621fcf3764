// Warnings must catch the wrong values, and leave the others alone.
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "meron/exact.hpp"
#include "meron/meron.hpp"
#include "statistics/series.hpp"
#include "support/catch.hpp"

namespace random_systems_test {
using namespace meron;

BondList ising(int direction, double field) {
  return {false, {frozen_alike_bond(1), broken_bond(field, Place::site, direction)}};
}

class Survey {
 public:
  double between(double low, double high) { return low + ((high - low) * random_.uniform()); }
  // Parameters are often exactly 0, where symmetries and other samplers take over.
  double often_zero(double low, double high) {
    return random_.below(3) == 0 ? 0 : between(low, high);
  }
  int up_to(int most) {
    return 1 + static_cast<int>(random_.below(static_cast<std::uint32_t>(most)));
  }

  // A chain or a ladder with at most so many sites.
  Lattice<> lattice(int sites, bool fermionic) {
    std::vector<int> extents{1 + up_to(sites - 1)};
    if (sites >= 4 && random_.below(3) == 0) extents = {1 + up_to((sites / 2) - 1), 2};
    constexpr std::array boundaries{Boundary::open, Boundary::periodic, Boundary::antiperiodic};
    HypercubicOptions options;
    options.boundary.clear();
    for (const int extent : extents) {
      options.boundary.push_back(
          boundaries.at(extent % 2 == 0 ? random_.below(fermionic ? 3 : 2) : 0));
    }
    return hypercubic(extents, options);
  }

  template <class Model>
  void compare(const Lattice<>& lattice, const Model& model, const std::string& order_parameter) {
    const double beta = std::exp(between(std::log(0.25), std::log(4)));
    const Settings settings{.beta = beta, .seed = ++systems_};
    const Result result = Simulator(lattice, model, settings).run({.sweeps = 5000});
    const Result expected = exact(lattice, model, {.beta = beta});
    CAPTURE(systems_, beta, lattice.sites(), lattice.links().size(), result);
    for (const auto& [name, estimate] : result.observables) {
      if (!expected.contains(name) || !result.doubts(name).empty()) continue;
      CAPTURE(name, expected[name]);
      const double deviation = estimate.mean.value_or(NAN) - expected[name].mean.value_or(NAN);
      CHECK(std::abs(deviation) <= (5 * estimate.error.value_or(NAN)) + 1e-9);
    }
    for (const std::string& name : {std::string("energy"), order_parameter}) {
      const Estimate& estimate = result[name];
      const double value = expected[name].mean.value_or(NAN);
      ++main_values_;
      if (!result.doubts(name).empty()) {
        ++doubted_;
        continue;
      }
      const double error = estimate.error.value_or(NAN);
      relative_errors_ += error / (1 + std::abs(value));
      chi_squared_ += std::pow((estimate.mean.value_or(NAN) - value) / error, 2);
    }
  }

  [[nodiscard]] double doubted_share() const { return doubted_ / main_values_; }
  [[nodiscard]] double mean_error() const { return relative_errors_ / (main_values_ - doubted_); }
  [[nodiscard]] double reduced_chi_squared() const {
    return chi_squared_ / (main_values_ - doubted_);
  }

 private:
  Random random_{1};
  std::uint64_t systems_ = 0;
  double main_values_ = 0;
  double doubted_ = 0;
  double relative_errors_ = 0;
  double chi_squared_ = 0;
};

void compare_built_in_models(Survey& survey) {
  const Hubbard hubbard{.U = survey.often_zero(-4, 3), .mu = survey.often_zero(-2, 2)};
  CAPTURE(hubbard.U, hubbard.mu);
  survey.compare(survey.lattice(4, true), hubbard, "pair_susceptibility");

  Flavours flavours{.flavours = survey.up_to(4)};
  if (flavours.flavours % 2 == 0) flavours.mu = survey.often_zero(-2, 2);
  CAPTURE(flavours.flavours, flavours.mu);
  survey.compare(survey.lattice(flavours.flavours > 2 ? 2 : 4, true), flavours,
                 "staggered_susceptibility");

  const Spinless spinless{2 + survey.often_zero(0, 3)};
  CAPTURE(spinless.V);
  survey.compare(survey.lattice(6, true), spinless, "staggered_susceptibility");

  const Heisenberg heisenberg{survey.often_zero(-3, 3)};
  CAPTURE(heisenberg.field);
  survey.compare(survey.lattice(6, false), heisenberg, "transverse_staggered_susceptibility");
}

void compare_a_bond_set(Survey& survey, std::size_t round) {
  const double x = survey.between(0.1, 0.9);
  const std::array sets{BondList(false, {horizontal_bond(x / 2), crossed_bond((1 - x) / 2)}),
                        BondList(false, {horizontal_bond(0.5), frozen_bond(x)}), ising(-1, x),
                        BondList(true, {horizontal_bond(1 - x), frozen_bond(x)})};
  const BondList& set = sets.at(round % sets.size());
  CAPTURE(round, x);
  survey.compare(survey.lattice(6, set.fermionic), set, "staggered_susceptibility");
}

TEST_CASE("in random small systems no sound value is wrong, and few are doubted", "[slow]") {
  Survey survey;
  for (std::size_t round = 0; round < 24; ++round) {
    compare_built_in_models(survey);
    compare_a_bond_set(survey, round);
  }
  CHECK(survey.doubted_share() < 0.05);
  CHECK(survey.mean_error() < 0.02);
  // From 120 pairs of correlated values it scatters by about 0.12.
  CHECK(survey.reduced_chi_squared() == Approx(1).margin(0.4));
}

TEST_CASE("what a system cannot have raises no warning") {
  const auto warnings = [](const Lattice<>& lattice, const auto& model) {
    return Simulator(lattice, model, {.beta = 0.5}).run({.sweeps = 4000}).warnings;
  };
  const std::vector<std::string> none;
  const Lattice<> chain = hypercubic({5}, {.boundary = {Boundary::open}});
  CHECK(warnings(chain, Spinless{}) == none);
  CHECK(warnings(chain, Hubbard{.mu = 0.1}) == none);
  CHECK(warnings(chain, Hubbard{}) == none);
  CHECK(warnings(chain, Heisenberg{}) == none);
  CHECK(warnings(hypercubic({2, 2}), ising(-1, 0.5)) == none);
  CHECK(warnings(Lattice<>(GraphDescription{.sites = 2}), Hubbard{.U = -1, .mu = 1}) == none);
}

TEST_CASE("a susceptibility across a gap is doubtful if it never changed, and the energy is not") {
  const Lattice<> lattice = hypercubic({2, 2}, {.boundary = {Boundary::antiperiodic}});
  const Result result = Simulator(lattice, Hubbard{.U = -0.2}, {.beta = 8}).run({.sweeps = 2000});
  CHECK(result["spin_susceptibility"] == Estimate{0, 0});
  CHECK(series::warns(result, "never changed spin_susceptibility"));
  CHECK(result["density"] == Estimate{1, 0});
  CHECK(result.doubts("density").empty());
  CHECK(result.doubts("energy").empty());
}

}  // namespace random_systems_test
