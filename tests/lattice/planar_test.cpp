#include "meron/lattice/planar.hpp"

#include <cstddef>
#include <set>
#include <vector>

#include "lattice/invariants.hpp"
#include "meron/lattice/bilayer.hpp"
#include "meron/lattice/disorder.hpp"
#include "meron/lattice/summary.hpp"

namespace planar_test {

using namespace lattice_checks;
using namespace meron;
using enum Boundary;

// The numbers of sites within 1, 2 and 3 links.
std::vector<std::size_t> balls(const Graph& graph, Site origin) {
  std::set<Site> ball{origin};
  std::vector<std::size_t> sizes;
  while (sizes.size() < 3) {
    for (const Site site : std::set(ball)) ball.merge(neighbours_of(graph, site));
    sizes.push_back(ball.size());
  }
  return sizes;
}

TEST_CASE("the triangular, kagome and Lieb lattices have their shells of neighbours") {
  using Sizes = std::vector<std::size_t>;
  const auto triangles = triangular({7, 8});
  const auto stars = kagome({5, 6});
  const auto decorated = lieb({5, 6});
  for (const Graph& graph : {triangles, stars, decorated}) check_unit_links(graph);
  for (Site site = 0; site < 56; ++site) {
    REQUIRE(balls(triangles, site) == Sizes{7, 19, 37});
    REQUIRE(balls(stars, site) == Sizes{5, 13, 27});
    REQUIRE(balls(decorated, site) == (site % 3 == 0 ? Sizes{5, 9, 21} : Sizes{3, 9, 15}));
  }
  CHECK((!triangles.bipartite() && !stars.bipartite() && decorated.bipartite()));
  CHECK((stars.sites() == 90 && decorated.sites() == 90));
}

TEST_CASE("they have a boundary per axis, and extents down to 1") {
  for (const auto build : {triangular, kagome, lieb}) {
    for (const std::vector<int>& size : {std::vector{1, 1}, {1, 3}, {2, 2}, {3, 1}}) {
      check_unit_links(build(size, {}));
    }
    const auto ribbon = build({3, 2}, {.boundary = {antiperiodic, open}});
    check_unit_links(ribbon);
    CHECK((ribbon.closed(0) && !ribbon.closed(1)));
    for (const Link& link : ribbon.links()) REQUIRE((link.sign < 0) == link.crosses());
    CHECK_THROWS_WITH(build({4}, {}), Contains("two extents"));
  }
  CHECK(triangular({3, 2}, {.boundary = {open}}).links().size() == 9);
}

TEST_CASE("what is derived from a lattice with odd cycles has no sublattices either") {
  const auto lattice = triangular({4, 4});
  const auto square = without_links(lattice, [](const Link& link) { return link.type == 2; });
  const auto row = without_sites(lattice, [](Site site) { return site >= 4; });
  for (const Graph& graph : {square, row, bilayer(lattice)}) {
    check_invariants(graph);
    CHECK_THAT(summary_of(graph), Contains("not bipartite"));
  }
  CHECK_THROWS_WITH(square.sublattice(0), Contains("derived from one with cycles of odd length"));
  GraphDescription again = square.description();
  again.bipartite = true;
  CHECK(Graph(again).sublattice(1) == 1);
}

}  // namespace planar_test
