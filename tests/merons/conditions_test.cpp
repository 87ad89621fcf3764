#include "meron/merons/conditions.hpp"

#include "meron/bonds/standard_sets.hpp"
#include "support/catch.hpp"

namespace conditions_test {
using namespace meron;
using Failure = MeronCheck::Failure;

Failure failure(const BondList& set, const Graph& lattice) {
  return check_meron_conditions(set, lattice, {.configurations = 400'000}).failure;
}

TEST_CASE("sets with a positive reference configuration pass the meron conditions", "[slow]") {
  const Graph twisted = hypercubic({4, 4}, {.pi_flux = true});
  for (const BondList& set : {BondList(SpinlessBonds{3}), BondList(HeisenbergBonds{1}),
                              BondList(true, {fermionic_crossed_bond()})}) {
    const MeronCheck check = check_meron_conditions(set, twisted, {.configurations = 400'000});
    CHECK(check);
    CHECK(check.bonds >= 4);
    CHECK(check.configurations > 1'000'000);
  }
}

TEST_CASE("a fermion's crossed bond without its minus fails meron condition 1") {
  const MeronCheck check = check_meron_conditions(BondList(true, {crossed_bond()}));
  CHECK_FALSE(check);
  CHECK(check.failure == Failure::dependent_flips);
  CHECK_THAT(check.counter_example, Contains("condition 1 fails: flipping cluster") &&
                                        Contains("after \"crossed\" on 0 - "));
}

TEST_CASE("a counter-example to meron condition 2 shows the configuration") {
  Bond negative = frozen_bond();
  negative.sign = [](Legs) { return -1; };
  const MeronCheck check = check_meron_conditions(BondList(false, {negative}), hypercubic({2}));
  CHECK(check.failure == Failure::uncancelled_sign);
  CHECK(check.counter_example ==
        "meron condition 2 fails: this configuration is negative, and no flip cancels it\n"
        "   0   1   site\n"
        "  0A  1A   occupation and cluster at time 0\n"
        "  0A  1A   after \"frozen\" on 0 - 1\n");
}

TEST_CASE("the meron conditions depend on the neighbours and the flux", "[slow]") {
  const BondList weak(true, {horizontal_bond(), frozen_alike_bond(0.5)});
  CHECK(failure(weak, hypercubic({20}, {.boundary = {Boundary::open}})) == Failure::none);
  CHECK(failure(weak, hypercubic({4})) == Failure::uncancelled_sign);
  CHECK(check_meron_conditions(weak).failure == Failure::uncancelled_sign);

  const BondList xy(false, {horizontal_bond(), crossed_bond()});
  CHECK(failure(xy, hypercubic({4, 4})) == Failure::none);
  CHECK(failure(xy, hypercubic({4, 4}, {.pi_flux = true})) == Failure::uncancelled_sign);
}

TEST_CASE("the check of the meron conditions takes a lattice without links") {
  CHECK(failure(BondList(HeisenbergBonds{1}), hypercubic({1})) == Failure::none);
  CHECK_THROWS_AS(check_meron_conditions(SpinlessBonds{}, hypercubic({4}), {0}), InputError);
}

}  // namespace conditions_test
