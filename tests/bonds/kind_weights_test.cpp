#include "meron/bonds/kind_weights.hpp"

#include <cmath>

#include "meron/bonds/standard_sets.hpp"
#include "support/catch.hpp"

namespace kind_weights_test {
using namespace meron;
using detail::BondKinds;
using detail::KindWeights;

TEST_CASE("discrete time has the exact plaquette weights") {
  const BondKinds spinless{BondList(SpinlessBonds{3})};
  const BondKinds heisenberg{BondList(HeisenbergBonds{2})};
  const BondKinds swaps(BondList(true, {fermionic_crossed_bond()}));
  for (const double epsilon : {1e-7, 0.1, 2.0, 50.0}) {
    CAPTURE(epsilon);
    const auto weight = [epsilon](const BondKinds& kinds, Place place, std::size_t entry) {
      return KindWeights(kinds, place, epsilon).entries().at(entry).weight;
    };
    const auto exactly = [](double value) { return Approx(value).epsilon(1e-12); };
    CHECK(weight(spinless, Place::plaquette, 0) ==
          exactly(std::exp(epsilon / 2) * std::expm1(2 * epsilon) / 2));
    CHECK(weight(spinless, Place::plaquette, 1) == exactly(std::expm1(epsilon / 2)));
    CHECK(weight(heisenberg, Place::plaquette, 0) == exactly(std::expm1(epsilon) / 2));
    CHECK(weight(heisenberg, Place::odd_site, 0) == exactly(std::expm1(2 * epsilon) / 2));
    CHECK(weight(swaps, Place::plaquette, 0) == exactly(std::tanh(epsilon)));
  }
}

TEST_CASE("the action of a plaquette holds the derivatives of its weight") {
  const double x = 0.7;  // exp(x P) = cosh x + P sinh x
  const KindWeights weights(BondKinds(BondList(false, {crossed_bond()})), Place::plaquette, x);
  const detail::Action empty = weights.empty_action();
  CHECK(empty.slope == Approx(x * std::tanh(x)));
  CHECK(empty.curvature == Approx(std::pow(x / std::cosh(x), 2)));
  CHECK(empty.slope + weights.action(0).slope == Approx(x / std::tanh(x)));
  CHECK(empty.curvature + weights.action(0).curvature == Approx(-std::pow(x / std::sinh(x), 2)));
}

TEST_CASE("bonds that do not close need their product in discrete time") {
  std::vector<Bond> bonds{crossed_bond(), frozen_bond()};
  CHECK_THROWS_WITH(KindWeights(BondKinds(BondList(false, bonds)), Place::plaquette, 0.1),
                    Contains("\"frozen\" after \"crossed\""));
  bonds.push_back(crossed_bond(0));
  bonds.back().ties.push_back(opposite(Leg::lower_a, Leg::lower_b));
  const BondKinds closed(BondList(false, bonds));
  CHECK(KindWeights(closed, Place::plaquette, 0.1).entries().at(2).weight ==
        Approx(std::tanh(0.1) * std::expm1(0.1)));
  CHECK_FALSE(KindWeights(closed, Place::plaquette).has(2));
  CHECK_THROWS_WITH(KindWeights(closed, Place::plaquette, 1e4), Contains("more time-steps"));
}

}  // namespace kind_weights_test
