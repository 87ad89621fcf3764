#include <Eigen/Core>
#include <cmath>
#include <string>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/correlations.hpp"
#include "meron/terms.hpp"

namespace term_model_test {
using namespace meron;
using namespace meron::terms;

Terms exchange() { return link(Sx, Sx) + link(Sy, Sy) + link(Sz, Sz); }
Terms hopping() { return plus_hc(link(c_dagger, c)); }

std::string bonds_of(const TermModel& model, const Lattice<>& lattice = hypercubic({4, 4})) {
  return sampling_plan(lattice, model, {.beta = 1}).translation;
}

TEST_CASE("Terms become the fewest bonds, however they are spelled") {
  CHECK(bonds_of(ising({.transverse_field = 3})) == "frozen alike 2, broken 3");
  CHECK(bonds_of(spins(-exchange())) == "crossed 0.5");
  CHECK(bonds_of(xxz({.field = 1})) ==
        "horizontal 0.5; on-site energy -1 times nu; 8 of 16 sites change their sign");
  CHECK(bonds_of(fermions(-hopping() + 2.2 * link(n, n) - 4.4 * site(n))) ==
        "horizontal 1, frozen 0.1");

  const Eigen::Matrix4d per_link{
      {-1, -0.75, -0.75, 0}, {-0.75, 1, 0, -0.75}, {-0.75, 0, 1, -0.75}, {0, -0.75, -0.75, -1}};
  const Eigen::Matrix2cd along_y{{0, {0, 3}}, {{0, -3}, 0}};
  CHECK(bonds_of(spins(link(per_link))) == "frozen alike 2, broken 3");
  CHECK_THAT(bonds_of(spins(site(along_y) - link(Z, Z))), Contains("frozen alike 2, broken 3"));
  CHECK(bond_set(xxz(), hypercubic({4})).link_energy() == 0.25);
}

TEST_CASE("Terms get the sampler and the numbers of the built-in model") {
  const auto lattice = hypercubic({4, 4});
  const auto check = [&](const TermModel& own, const auto& built_in, const char* name) {
    Simulator one(lattice, own, {.beta = 2});
    Simulator other(lattice, built_in, {.beta = 2});
    CHECK(one.system().plan.sampler == other.system().plan.sampler);
    CHECK(one.run({100})[name].mean.value() == Approx(other.run({100})[name].mean.value()));
  };
  check(xxz({.field = 1}), Heisenberg{1}, "transverse_staggered_susceptibility");
  check(fermions(-hopping() + 3 * link(nu, nu)), Spinless{3}, "energy");
}

TEST_CASE("A ferromagnet's transverse susceptibility is named the uniform one") {
  const auto lattice = hypercubic({4, 2});
  const Result own = exact(lattice, spins(-exchange()), {.beta = 5});
  CHECK(own["transverse_uniform_susceptibility"].mean.value() == Approx(4.1475).margin(1e-4));
  CHECK_FALSE(own.contains("transverse_staggered_susceptibility"));

  const CustomModel bonds(BondList(false, {crossed_bond(0.5)}));
  const Result both = Simulator(lattice, bonds, {.beta = 5}).run({2000});
  check_agrees(both, "transverse_uniform_susceptibility", 4.1475, 0.2);
  check_agrees(both, "transverse_staggered_susceptibility", 4.1475, 0.2);
  CHECK_FALSE(Simulator(lattice, bonds, {.beta = 5, .defaults = Defaults::release_1_1})
                  .report()
                  .contains("transverse_uniform_susceptibility"));
  CHECK_FALSE(
      exact(lattice, Heisenberg{}, {.beta = 5}).contains("transverse_uniform_susceptibility"));
}

TEST_CASE("Correlations off the diagonal have the signs of the terms", "[slow]") {
  const Effort effort{.sweeps = 6000, .precision = 0.08};
  const Result ring = check_against_exact(hypercubic({6}), xxz({.field = 0.5}), {.beta = 2}, effort,
                                          PairCorrelation{});
  CHECK(ring.table("pair_correlation").values[1].mean < -0.2);

  const auto flux =
      hypercubic({4, 2}, {.boundary = {Boundary::antiperiodic, Boundary::open}, .pi_flux = true});
  const Terms mass = site(nu).on_sublattice(0) - site(nu).on_sublattice(1);
  const Terms mixed = hopping().of_type(0) - hopping().of_type(1);
  for (const Terms& h : {hopping() + 3 * link(nu, nu), mixed + 2 * link(nu, nu) + 0.3 * mass}) {
    check_against_exact(flux, fermions(h), {.beta = 1}, effort, GreenFunction(2));
  }
}

TEST_CASE("Terms without bonds are refused with the cause and what would work") {
  const auto refused = [](const Terms& h, bool fermionic, const Lattice<>& lattice,
                          const std::vector<std::string>& parts) {
    for (const std::string& part : parts) {
      CHECK_THROWS_WITH(bonds_of(TermModel(h, fermionic), lattice), Contains(part));
    }
  };
  const Lattice<> square = hypercubic({4, 4});
  const Lattice<> triangle = from_links({{0, 1}, {1, 2}, {2, 0}});
  refused(-hopping() + link(nu, nu), true, square, {"V = 1 ", "at least 2t"});
  refused(-hopping() + 3 * link(n, n), true, square, {"6 nu on site 0", "half filling"});
  refused(plus_hc(link(c, c)), true, square, {"pairing"});
  refused(link(X, X), true, square, {"operator X", "c+"});
  refused(exchange() - site(Sx), false, square, {"sites 0 and 1", "field lies along z"});
  refused(exchange(), false, triangle, {"the cycle 0 - 1 - 2 - 0 is frustrated"});
  refused(link(X, X).of_type(0) + link(Y, Y).of_type(1), false, square, {"rename the axes"});
  refused(link(c_dagger, c), false, square, {"not Hermitian", "plus_hc"});
  refused(link(X, Z), false, square, {"X Z"});
  refused(link(X, Y) - link(Y, X), false, square, {"complex hopping"});
  refused(link(n, identity), false, triangle, {"mirror image"});
  refused(NAN * site(Z), false, square, {"not finite"});
  CHECK_THROWS_WITH(link(Eigen::Matrix2d::Zero()), Contains("4x4"));
  CHECK_THROWS_WITH(site(X).of_type(0), Contains("link_type"));
  CHECK_THAT(sampling_plan(square, spins(link(Z, Z).of_type(2)), {.beta = 1}).warnings.at(0),
             Contains("link_type = 2"));

  // The frustrated triangle has the levels ±3/4.
  check_agrees(exact(triangle, spins(exchange()), {.beta = 2}), "energy", -std::tanh(1.5) / 4, 0);
}

}  // namespace term_model_test
