// In cold systems and strong fields, much is too rare for a run to meet. Such values must say so.
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <string>
#include <vector>

#include "meron/estimators/catalogue.hpp"
#include "meron/exact.hpp"
#include "meron/meron.hpp"
#include "support/catch.hpp"

namespace cold_systems_test {
using namespace meron;

using Names = std::vector<std::string>;

Lattice<> open_chain(int sites) { return hypercubic({sites}, {.boundary = {Boundary::open}}); }
Lattice<> twisted_ring() { return hypercubic({4}, {.boundary = {Boundary::antiperiodic}}); }

CustomModel hubbard(double mu, double U = 0, double field = 0) {
  CustomModel model(BondList(true, {horizontal_bond()}), 2);
  model.mu = mu;
  model.U = U;
  model.field = field;
  return model;
}

Result simulate(const Lattice<>& lattice, const CustomModel& model, const Settings& settings,
                const Names& names, std::uint64_t sweeps) {
  return Simulator(lattice, model, settings, NamedObservables(names).estimators())
      .run({.sweeps = sweeps});
}

// Every table that the model has. Those of pairs would take the worm from a Zeeman field.
Names tables_of(const CustomModel& model) {
  Names names{"density_correlation", "density_time_correlation", "local_density", "specific_heat"};
  if (model.layers == 2) names.insert(names.end(), {"spin_correlation", "spin_time_correlation"});
  if (model.fermionic) names.emplace_back("green_function");
  if (model.field == 0 && (!model.fermionic || model.layers % 2 == 0)) {
    names.insert(names.end(), {"pair_correlation", "pair_time_correlation"});
  }
  return names;
}

class Survey {
 public:
  Survey(std::uint64_t seed, std::uint64_t sweeps) : random_(seed), sweeps_(sweeps) {}

  double between(double low, double high) { return low + ((high - low) * random_.uniform()); }

  // Each round has two attractive systems in a chemical potential, and a repulsive one in a Zeeman
  // field. Field and β are stratified, or the share of saturated lattices would be left to chance.
  void add_hubbard_models(int rounds, const std::vector<Lattice<>>& lattices) {
    double cold = random_.uniform();
    for (int system = 0; system < 3 * rounds; ++system) {
      const double strong = (system + random_.uniform()) / (3 * rounds);
      cold = std::fmod(cold + std::numbers::phi, 1);
      const double mu = 1 + (3.5 * strong);
      const std::array models{hubbard(mu), hubbard(-mu, between(-3, 0)),
                              hubbard(0, between(0.5, 4), 1 + (6 * strong))};
      compare(lattices.at(random_.below(static_cast<std::uint32_t>(lattices.size()))),
              models.at(static_cast<std::size_t>(system % 3)), 2 + (5 * cold));
    }
  }

  void add_other_models() {
    CustomModel disordered = hubbard(0, between(-2, 0));
    for (int site = 0; site < 4; ++site) disordered.site_mu.push_back(between(0, 4.5));
    compare(open_chain(4), disordered, between(2, 7));
    CustomModel flavours(BondList(true, {horizontal_bond()}), 4);
    flavours.mu = between(2, 8);
    compare(open_chain(2), flavours, between(1, 3));
    const CustomModel spinless(BondList(true, {horizontal_bond(), frozen_bond(between(0, 3))}));
    compare(open_chain(5), spinless, between(2, 7));
    const double x = between(0.1, 1);
    for (const BondList& set :
         {BondList(false, {horizontal_bond(0.5)}),
          BondList(false, {horizontal_bond(x / 2), crossed_bond((1 - x) / 2)})}) {
      CustomModel spins(set);
      spins.mu = between(0, 4.5);
      compare(open_chain(5), spins, between(2, 7));
    }
  }

  [[nodiscard]] double doubted_share_of_green() const { return doubted_green_ / green_; }
  [[nodiscard]] double doubted_share() const { return doubted_ / values_; }

 private:
  void compare(const Lattice<>& lattice, const CustomModel& model, double beta) {
    const Settings settings{.beta = beta, .seed = random_.bits()};
    const Names names = tables_of(model);
    const Result result = simulate(lattice, model, settings, names, sweeps_);
    const Result expected = exact(lattice, model, settings, NamedObservables(names).estimators());
    CAPTURE(settings.beta, lattice.sites(), model.layers, model.mu, model.U, model.field);
    for (const auto& [name, estimate] : result.observables) {
      CAPTURE(name);
      if (expected.contains(name)) check(estimate, expected[name], !result.doubts(name).empty());
    }
    for (const Table& table : result.tables) {
      const std::vector<bool> doubtful = result.doubtful_rows(table.name);
      for (std::size_t row = 0; row < doubtful.size(); ++row) {
        CAPTURE(table.name, row);
        check(table.values[row], expected.table(table.name).values.at(row), doubtful[row]);
        if (table.name != "green_function") continue;
        ++green_;
        doubted_green_ += doubtful[row] ? 1 : 0;
      }
    }
  }

  void check(const Estimate& estimate, const Estimate& expected, bool doubtful) {
    ++values_;
    doubted_ += doubtful ? 1 : 0;
    if (doubtful) return;
    CHECK(std::abs(estimate.mean.value_or(NAN) - expected.mean.value_or(NAN)) <=
          (6 * estimate.error.value_or(NAN)) + 1e-7);
  }

  Random random_;
  std::uint64_t sweeps_;
  double values_ = 0;
  double doubted_ = 0;
  double green_ = 0;
  double doubted_green_ = 0;
};

TEST_CASE("in random cold systems no sound row is wrong, and most of G is sound", "[slow]") {
  Survey survey(1, 3000);
  survey.add_hubbard_models(4, {hypercubic({4}), twisted_ring(), hypercubic({6})});
  CHECK(survey.doubted_share_of_green() <= 0.25);
  // Short open chains fill up soonest, and so short a run leaves a third of their G unresolved.
  survey.add_hubbard_models(2, {open_chain(4), open_chain(5)});
  survey.add_other_models();
  CHECK(survey.doubted_share() < 0.5);
}

TEST_CASE("the same holds in many more cold systems", "[slow][long]") {
  Survey survey(2, 10'000);
  survey.add_hubbard_models(
      30, {hypercubic({4}), twisted_ring(), open_chain(4), open_chain(5), hypercubic({6}),
           hypercubic({3, 2}, {.boundary = {Boundary::open}})});
  CHECK(survey.doubted_share_of_green() <= 0.25);
  for (int round = 0; round < 12; ++round) survey.add_other_models();
  CHECK(survey.doubted_share() < 0.5);
}

TEST_CASE("a row that only small terms have reached is doubtful, and its neighbours are not") {
  const Result result =
      simulate(open_chain(5), hubbard(2.75), {.beta = 5, .seed = 3}, {"spin_correlation"}, 10'000);
  const std::vector<bool> doubtful = result.doubtful_rows("spin_correlation");
  CHECK(result.table("spin_correlation").columns[0].values[2] == 2);
  CHECK(doubtful[2]);
  CHECK_FALSE(doubtful[0]);
  CHECK_FALSE(doubtful[1]);
  CHECK(result.doubts("energy").empty());
}

TEST_CASE("where a Zeeman field prevails over a chemical potential, rare terms are doubted too") {
  // Short runs have given 0.71(2) for 1.044, and 3.22(5)e-6 for 9.4e-6.
  const Result pairs =
      simulate(hypercubic({4}), hubbard(2.046, -1.277, 5.858), {.beta = 4.453}, {}, 3000);
  CHECK_FALSE(pairs.doubts("pair_susceptibility").empty());
  CHECK(pairs.doubts("magnetization").empty());
  const Result spins =
      simulate(open_chain(3), hubbard(1.127, 3.045, 2.171), {.beta = 6.431}, {}, 3000);
  CHECK_FALSE(spins.doubts("spin_susceptibility").empty());
  CHECK(simulate(hypercubic({4}), hubbard(0.5, 2, 3), {.beta = 2}, {}, 3000).warnings == Names{});
}

TEST_CASE("a value whose terms are all small is sound, however small its error") {
  const Result cold = simulate(hypercubic({6}), hubbard(1.5, -1), {.beta = 6}, {}, 2000);
  CHECK(cold["spin_susceptibility"].error < 1e-7);
  CHECK(cold.warnings == Names{});
  const CustomModel weak = hubbard(1e-5);
  const Result nearly_free = simulate(hypercubic({4}), weak, {.beta = 1}, tables_of(weak), 4000);
  CHECK(nearly_free["density"].error < 1e-6);
  CHECK(nearly_free.warnings == Names{});
}

}  // namespace cold_systems_test
