#include "meron/exact/hamiltonian.hpp"

#include <array>
#include <vector>

#include "meron/lattice/hypercubic.hpp"
#include "support/catch.hpp"

namespace hamiltonian_test {

using namespace meron;
using detail::commutator;
using detail::largest_element;
using Space = detail::FockSpace<double>;
using Operator = Space::Operator;

Operator product(const Operator& left, const Operator& right) { return left * right; }
double distance(const Operator& left, const Operator& right) {
  return largest_element(Operator(left - right));
}

// The generators of an SU(2).
struct Spin {
  Operator raise;
  Operator third;
  [[nodiscard]] Operator lower() const { return raise.transpose(); }
};

Operator dot(const Spin& i, const Spin& j) {
  const Operator across = product(i.raise, j.lower()) + product(i.lower(), j.raise);
  return product(i.third, j.third) + (0.5 * across);
}

Spin spin(const Space& space, Site i) {
  return {product(space.create(i, 0), space.annihilate(i, 1)),
          0.5 * (space.nu(i, 0) - space.nu(i, 1))};
}

Spin pseudospin(const Space& space, const Graph& graph, Site i) {
  const double sign = graph.sublattice(i) == 0 ? 1 : -1;
  return {sign * product(space.create(i, 0), space.create(i, 1)),
          0.5 * (space.nu(i, 0) + space.nu(i, 1))};
}

TEST_CASE("fermion operators anticommute, and spins commute") {
  const bool fermionic = GENERATE(true, false);
  const Space space(2, 2, fermionic);
  for (Site i = 0; i < 4; ++i) {
    for (Site j = 0; j < 4; ++j) {
      const Operator c = space.annihilate(i % 2, static_cast<int>(i / 2));
      const Operator other = space.create(j % 2, static_cast<int>(j / 2));
      const double exchange = fermionic || i == j ? 1 : -1;
      CHECK(distance(product(c, other) + (exchange * product(other, c)),
                     space.constant(i == j ? 1 : 0)) == 0);
    }
  }
}

TEST_CASE("a permutation of the sites moves the operators") {
  const Space space(3, 2, true);
  const std::array<Site, 3> target{2, 0, 1};
  const Operator move = space.permutation(target);
  for (Site site = 0; site < 3; ++site) {
    CHECK(distance(product(move, space.create(site, 1)),
                   product(space.create(target.at(site), 1), move)) == 0);
  }
}

TEST_CASE("both Hubbard models have spin SU(2), and pseudospin SU(2) only at mu = 0") {
  const Graph graph = hypercubic({2, 2}, {.pi_flux = GENERATE(false, true)});
  const double mu = GENERATE(0.0, 0.75);
  for (const auto& h : {detail::hamiltonian_of<double>(Hubbard{.U = -1.5, .mu = mu}, graph),
                        detail::hamiltonian_of<double>(StandardHubbard{.U = 2, .mu = mu}, graph)}) {
    Spin S{h.space.zero(), h.space.zero()};
    Spin J = S;
    for (Site site = 0; site < graph.sites(); ++site) {
      S.raise += spin(h.space, site).raise;
      S.third += spin(h.space, site).third;
      J.raise += pseudospin(h.space, graph, site).raise;
      J.third += pseudospin(h.space, graph, site).third;
    }
    const Operator H = h.total();
    CHECK(distance(commutator(S.raise, S.lower()), 2 * S.third) == 0);
    CHECK(distance(commutator(J.raise, J.lower()), 2 * J.third) == 0);
    for (const Operator& generator : {S.raise, S.lower(), S.third, J.third}) {
      CHECK(largest_element(commutator(H, generator)) == 0);
    }
    CHECK(distance(commutator(H, J.raise), -2 * mu * J.raise) == 0);
    CHECK((largest_element(commutator(H, J.raise)) == 0) == (mu == 0));
  }
}

TEST_CASE("the paper's expanded Hamiltonian equals the bond form") {
  const Graph graph = hypercubic({4});
  const auto h = detail::hamiltonian_of<double>(Hubbard{}, graph);
  const Space& space = h.space;
  Operator expanded = space.zero();
  for (const Link& link : graph.links()) {
    const Site i = link.a;
    const Site j = link.b;
    const Operator n = space.number(i) + space.number(j);
    expanded += product(space.hop(i, j, 0) + space.hop(i, j, 1),
                        product(n - space.constant(1), n - space.constant(3)));
    expanded += 2 * dot(spin(space, i), spin(space, j));
    expanded += 2 * dot(pseudospin(space, graph, i), pseudospin(space, graph, j));
    expanded -= 4 * product(product(space.nu(i, 0), space.nu(i, 1)),
                            product(space.nu(j, 0), space.nu(j, 1)));
  }
  CHECK(largest_element(expanded) > 1);
  CHECK(distance(h.total(), expanded) == 0);
}

}  // namespace hamiltonian_test
