#include "meron/lattice/hypercubic.hpp"

#include <vector>

#include "lattice/invariants.hpp"

namespace hypercubic_test {

using namespace lattice_checks;
using meron::hypercubic;
using meron::Site;
using enum meron::Boundary;

int sign_between(const meron::Graph& graph, Site i, Site j) {
  for (const auto [site, link] : graph.neighbours(i)) {
    if (site == j) return graph.links()[link].sign;
  }
  return 0;
}

TEST_CASE("hypercubic sites are numbered with x fastest") {
  const auto lattice = hypercubic<3>({4, 6, 4});
  check_unit_links(lattice);
  CHECK(lattice.links().size() == 288);
  CHECK(neighbours_of(lattice, 0) == Sites{1, 3, 4, 20, 24, 72});
}

TEST_CASE("a closed extent of 2 has two links and an extent of 1 none") {
  const auto lattice = hypercubic<3>({2, 1, 4});
  check_unit_links(lattice);
  CHECK(neighbours_of(lattice, 0) == Sites{1, 1, 2, 6});
  CHECK_FALSE(lattice.closed(1));
  CHECK(hypercubic<1>({1}).links().empty());
  CHECK(hypercubic<1>({2}, {.boundary = {open}}).links().size() == 1);
}

TEST_CASE("each axis has a boundary of its own") {
  const auto lattice = hypercubic<3>({4, 3, 4}, {.boundary = {antiperiodic, open, periodic}});
  check_unit_links(lattice);
  CHECK(lattice.links().size() == 48 + 32 + 48);
  CHECK((lattice.closed(0) && !lattice.closed(1) && lattice.closed(2)));
  for (const meron::Link& link : lattice.links())
    REQUIRE((link.sign < 0) == (link.crossing[0] != 0));
}

TEST_CASE("π flux passes through every plaquette in four dimensions") {
  const bool pi_flux = GENERATE(false, true);
  const auto boundary = GENERATE(periodic, antiperiodic);
  const auto lattice = hypercubic<4>({4, 4, 4, 4}, {.boundary = {boundary}, .pi_flux = pi_flux});
  check_unit_links(lattice);
  const auto step = [](Site site, Site stride) {
    return site / stride % 4 == 3 ? site - (3 * stride) : site + stride;
  };
  for (Site site = 0; site < 256; ++site) {
    for (Site first = 1; first < 256; first *= 4) {
      for (Site second = 4 * first; second < 256; second *= 4) {
        const Site left = step(site, first);
        const Site right = step(site, second);
        const Site far = step(left, second);
        REQUIRE(sign_between(lattice, site, left) * sign_between(lattice, left, far) *
                    sign_between(lattice, far, right) * sign_between(lattice, right, site) ==
                (pi_flux ? -1 : 1));
      }
    }
  }
}

TEST_CASE("the Trotter layers lead forwards from even sites, then from odd ones") {
  const auto lattice = hypercubic<2>({4, 4});
  REQUIRE(lattice.trotter_layers() == 4);
  std::vector<Site> partner(4);
  for (const auto [site, link] : lattice.neighbours(5)) {
    partner.at(static_cast<std::size_t>(lattice.links()[link].trotter_layer)) = site;
  }
  CHECK(partner == std::vector<Site>{6, 9, 4, 1});
}

TEST_CASE("hypercubic refuses bad extents") {
  CHECK_THROWS_WITH(hypercubic({4, 3}).sublattice(0),
                    Contains("size = 4x3") && Contains("even extents"));
  check_unit_links(hypercubic({3, 5}, {.boundary = {antiperiodic}}));
  CHECK_THROWS_WITH(hypercubic({4, 0}), Contains("at least 1"));
  CHECK_THROWS_WITH(hypercubic({65536, 65536}), Contains("limit"));
  CHECK_THROWS_WITH(hypercubic(std::vector<int>(9, 2)), Contains("9 axes"));
  CHECK_THROWS_WITH(hypercubic({4}, {.boundary = {open, open}}), Contains("2 entries"));
}

TEST_CASE("a hypercubic lattice takes couplings per axis and columnar dimers") {
  const auto lattice = meron::hypercubic({4, 4}, {.couplings = {2, 0.5}, .dimer_coupling = 3});
  std::vector<int> dimers_at(16);
  for (const meron::Link& link : lattice.links()) {
    const bool along_x = link.a / 4 == link.b / 4;
    const bool dimer = link.a / 2 == link.b / 2;
    CHECK(link.coupling == (dimer ? 3 : along_x ? 2 : 0.5));
    for (const meron::Site site : {link.a, link.b}) dimers_at[site] += dimer ? 1 : 0;
  }
  CHECK(dimers_at == std::vector<int>(16, 1));
  const auto pair = meron::hypercubic({2}, {.dimer_coupling = 0});
  CHECK((pair.links()[0].coupling == 0 && pair.links()[1].coupling == 1));

  CHECK_THROWS_WITH(meron::hypercubic({4, 4}, {.couplings = {1}}), Contains("2 axes"));
  CHECK_THROWS_WITH(meron::hypercubic({4}, {.couplings = {-1}}), Contains("couplings = -1"));
  CHECK_THROWS_WITH(meron::hypercubic({4}, {.dimer_coupling = -1}),
                    Contains("dimer-coupling = -1"));
  CHECK_THROWS_WITH(meron::hypercubic({1, 4}, {.dimer_coupling = 2}), Contains("along x"));
}

}  // namespace hypercubic_test
