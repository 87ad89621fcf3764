#include "meron/bonds/bond_set.hpp"

#include <cmath>
#include <vector>

#include "meron/bonds/find_weights.hpp"
#include "meron/bonds/matrices.hpp"
#include "meron/bonds/standard_sets.hpp"
#include "meron/support/random.hpp"
#include "support/catch.hpp"

namespace bond_set_test {
using namespace meron;

struct ConstantAsData {
  static constexpr bool fermionic = false;
  static std::vector<Bond> bonds() { return {}; }
  double link_energy = 1;
};

static_assert(BondSet<SpinlessBonds> && BondSet<HeisenbergBonds> && BondSet<LayerBonds>);
static_assert(BondSet<BondList> && !BondSetLike<int>);
static_assert(BondSetLike<ConstantAsData> && !BondSet<ConstantAsData>);

// -t (hop) + V ν_a ν_b.
Eigen::Matrix4d hopping_and_repulsion(double t, double V) {
  Eigen::Matrix4d h = Eigen::Vector4d(V / 4, -V / 4, -V / 4, V / 4).asDiagonal();
  h(1, 2) = h(2, 1) = -t;
  return h;
}

Eigen::Matrix4d operator_of(const Bond& bond) { return -link_hamiltonian(BondList(false, {bond})); }

TEST_CASE("the built-in bond sets generate their Hamiltonians, constants included") {
  for (const double V : {2.0, 3.0, 7.5}) {
    CHECK(link_hamiltonian(SpinlessBonds{V}).isApprox(hopping_and_repulsion(1, V)));
    CHECK(link_hamiltonian(SpinlessBonds{V}, -1).isApprox(hopping_and_repulsion(-1, V)));
    CHECK(site_hamiltonian(SpinlessBonds{V}, 0).isZero());
  }
  const Eigen::Matrix2d spin_x{{0, 0.5}, {0.5, 0}};
  for (const double h : {1.5, -0.4}) {
    CHECK(link_hamiltonian(HeisenbergBonds{h}).isApprox(hopping_and_repulsion(0.5, 1)));
    CHECK(site_hamiltonian(HeisenbergBonds{h}, 0).isApprox(-h * spin_x));
    CHECK(site_hamiltonian(HeisenbergBonds{h}, 1).isApprox(h * spin_x));
  }
  Eigen::Matrix4d swap = Eigen::Vector4d(1, 0, 0, -1).asDiagonal();
  swap(1, 2) = swap(2, 1) = 1;
  CHECK(operator_of(fermionic_crossed_bond()) == swap);
  CHECK(operator_of(vertical_bond()).isIdentity());
}

TEST_CASE("transfer matrices have the closed forms of their bonds") {
  const double epsilon = 0.3;
  const double V = 3;
  const double k = std::exp(epsilon * (V - 2) / 2);
  const Eigen::Matrix4d expected = operator_of(vertical_bond()) + operator_of(frozen_bond(k - 1)) +
                                   operator_of(horizontal_bond(k * std::expm1(2 * epsilon) / 2));
  CHECK(transfer_matrix(SpinlessBonds{V}, epsilon).isApprox(std::exp(-epsilon * V / 4) * expected));

  const Eigen::Matrix2d site = site_transfer_matrix(HeisenbergBonds{2}, epsilon, 1);
  CHECK(site(0, 0) == Approx(std::cosh(epsilon)));
  CHECK(site(0, 1) == Approx(-std::sinh(epsilon)));
}

TEST_CASE("a bad bond is refused by name") {
  using enum Leg;
  const auto refused = [](bool fermionic, const Bond& bond, const char* text) {
    CHECK_THROWS_WITH(BondList(fermionic, {bond}), Contains(text));
  };
  refused(true, frozen_bond(-0.5), "\"frozen\" has the weight -0.5");
  refused(true, frozen_bond(NAN), "has the weight nan");
  refused(true, broken_bond(), "\"broken\" changes the number of fermions");
  refused(false, {"x", {alike(lower_a, upper_a), opposite(upper_a, lower_a)}}, "contradict");
  refused(false, {"x", {alike(lower_a, upper_b)}, 1, {}, Place::site}, "ties a leg of site b");
  refused(false, {"x", {}, 1, [](Legs) { return 0; }}, "has the sign 0");
  refused(false, {"x", {alike(lower_a, lower_b)}}, "not Hermitian");
  CHECK_THROWS_AS(link_hamiltonian(SpinlessBonds{}, 0), InputError);
  CHECK_THROWS_AS(site_hamiltonian(SpinlessBonds{}, 2), InputError);
}

TEST_CASE("find_weights recovers the built-in sets") {
  const BondList spinless = find_weights(hopping_and_repulsion(1, 3), true).set.value();
  REQUIRE(spinless.bonds().size() == 2);
  CHECK(spinless.fermionic);
  CHECK(spinless.bonds()[0].name == "horizontal");
  CHECK(spinless.bonds()[0].weight == Approx(1));
  CHECK(spinless.bonds()[1].name == "frozen");
  CHECK(spinless.bonds()[1].weight == Approx(0.5));
  CHECK(spinless.link_energy() == Approx(0.75));
  CHECK(find_weights(hopping_and_repulsion(0.5, 1), false).set.value().bonds().size() == 1);
  CHECK(find_weights(Eigen::Matrix4d::Zero().eval(), false).set.value().bonds().empty());
}

TEST_CASE("find_weights inverts link_hamiltonian for random weights") {
  Random random(3);
  for (int trial = 0; trial < 40; ++trial) {
    const bool fermionic = random.coin();
    const double scale = std::pow(10, (12 * random.uniform()) - 6);
    std::vector<Bond> bonds = standard_plaquette_bonds(fermionic);
    for (Bond& bond : bonds) bond.weight = random.coin() ? 0 : scale * random.uniform();
    const Eigen::Matrix4d h = link_hamiltonian(BondList(fermionic, bonds, scale));
    CHECK(link_hamiltonian(find_weights(h, fermionic).set.value()).isApprox(h, 1e-10));
  }
}

TEST_CASE("find_weights says why there are no weights") {
  const auto reason = [](const Eigen::Matrix4d& h, std::vector<Bond> bonds) {
    const FoundWeights found = find_weights(h, true, std::move(bonds));
    CHECK_FALSE(found.set.has_value());
    return found.reason;
  };
  const std::vector<Bond> bonds{horizontal_bond(), frozen_bond()};
  CHECK_THAT(reason(hopping_and_repulsion(1, 1), bonds),
             Contains("negative weight") && Contains("\"frozen\""));
  CHECK_THAT(reason(hopping_and_repulsion(-1, 3), bonds), Contains("whose element there is -1"));
  Eigen::Matrix4d h = hopping_and_repulsion(1, 3);
  h(0, 0) += 1;
  CHECK_THAT(reason(h, bonds), Contains("the closest one misses"));
  h(0, 3) = -1;
  CHECK_THAT(reason(h, bonds), Contains("not Hermitian"));
  h(3, 0) = -1;
  CHECK_THAT(reason(h, bonds), Contains("changes the number of fermions"));
  h(3, 0) = NAN;
  CHECK_THROWS_AS(find_weights(h, true), InputError);
}

}  // namespace bond_set_test
