#include "meron/lattice/graph.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <utility>
#include <vector>

#include "lattice/invariants.hpp"
#include "meron/lattice/lattice.hpp"
#include "meron/support/random.hpp"

namespace graph_test {

using namespace lattice_checks;
using meron::Graph;

TEST_CASE("a Graph orients its links from even to odd sites, crossings included") {
  const Graph graph({.sites = 3, .links = {{.a = 1, .b = 0, .crossing = {0, 1}}, {1, 2, 0.5, -1}}});
  check_invariants(graph);
  CHECK(graph.links()[0].a == 0);
  CHECK(graph.links()[0].crossing[1] == -1);
  CHECK(graph.links()[1].coupling == 0.5);
  CHECK(graph.links()[1].sign == -1);
  CHECK(graph.closed(1));
  CHECK_FALSE(graph.closed(0));
}

TEST_CASE("random bipartite graphs are coloured and get Trotter layers") {
  meron::Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    meron::GraphDescription description{.sites = 30};
    for (std::uint32_t k = random.below(60); k > 0; --k) {
      meron::Link link{3 * random.below(10), (3 * random.below(10)) + 1 + random.below(2)};
      if (random.coin()) std::swap(link.a, link.b);
      description.links.push_back(link);
    }
    check_invariants(Graph(description));
  }
}

TEST_CASE("a Graph with a cycle of odd length names it when asked for a sublattice") {
  CHECK_THROWS_WITH(Graph({.sites = 3, .links = {{0, 1}, {1, 2}, {2, 0}}}).sublattice(0),
                    Contains("cycle 0 - 1 - 2 - 0 has"));
  // A pentagon on a stalk, in the second piece of the graph.
  CHECK_THROWS_WITH(
      Graph({.sites = 8, .links = {{0, 1}, {2, 3}, {3, 4}, {4, 5}, {5, 6}, {6, 7}, {7, 3}}})
          .sublattice(0),
      Contains("cycle 3 - 4 - 5 - 6 - 7 - 3 has"));
}

TEST_CASE("a Graph refuses a bad description") {
  const auto pair = [](meron::Link link) { return Graph({.sites = 2, .links = {link}}); };
  CHECK_THROWS_WITH(Graph({.sites = 0}), Contains("0 sites"));
  CHECK_THROWS_WITH(Graph({.sites = meron::max_lattice_size + 1}), Contains("not allowed"));
  CHECK_THROWS_WITH(pair({1, 1}), Contains("link 1 - 1 joins a site to itself"));
  CHECK_THROWS_WITH(pair({0, 2}), Contains("missing site"));
  CHECK_THROWS_WITH(pair({0, 1, -1}), Contains("coupling -1"));
  CHECK_THROWS_WITH(pair({0, 1, NAN}), Contains("coupling"));
  CHECK_THROWS_WITH(pair({0, 1, 1, 0}), Contains("sign 0"));
  CHECK_THROWS_WITH(Graph({.sites = 2, .sublattice = {0}}), Contains("1 entries"));
  CHECK_THROWS_WITH(Graph({.sites = 2, .sublattice = {0, 2}}), Contains("sublattice = 2"));
  CHECK_THROWS_WITH(Graph({.sites = 2, .geometry = {.extents = {16, 0}}}), Contains("extent 0"));
  CHECK_THROWS_WITH(Graph({.sites = 2, .links = {{0, 1}}, .sublattice = {1, 1}}),
                    Contains("does not join sublattices"));
  CHECK_THROWS_WITH(Graph({.sites = 3, .links = {{0, 1, 1, 1, 0}, {1, 2, 1, 1, 0}}}),
                    Contains("shares a site"));
}

TEST_CASE("a Lattice checks its dimension") {
  const meron::GraphDescription chain{.sites = 1, .geometry = {.extents = {1}}};
  CHECK(meron::Lattice<1>(chain).sites() == 1);
  CHECK_THROWS_WITH(meron::Lattice<2>(chain), Contains("use Lattice<1>"));
}

TEST_CASE("a long cycle of odd length is named by its ends and its length") {
  constexpr meron::Site sites = 100'001;
  meron::GraphDescription ring{.sites = sites};
  for (meron::Site site = 0; site < sites; ++site) ring.links.push_back({site, (site + 1) % sites});
  CHECK_THROWS_WITH(Graph(ring).sublattice(0),
                    Contains("cycle 0 - 1 - 2 - 3 - 4 - 5 - 6 - 7 - ... - 99993 - ") &&
                        Contains("100000 - 0 has an odd number of links, 100001;"));
}

TEST_CASE("each link gets the first Trotter layer that is free at both its sites") {
  meron::Random random(2);
  meron::GraphDescription dense{.sites = 8, .links = {{0, 1, 1, 1, 70}, {2, 3, 1, 1, 0}}};
  for (int k = 0; k < 800; ++k)
    dense.links.push_back({2 * random.below(4), (2 * random.below(4)) + 1});
  std::vector<std::set<int>> taken(dense.sites);
  std::vector<int> expected;
  for (const meron::Link& link : dense.links) {
    int layer = std::max(link.trotter_layer, 0);
    while (taken[link.a].contains(layer) || taken[link.b].contains(layer)) ++layer;
    taken[link.a].insert(layer);
    taken[link.b].insert(layer);
    expected.push_back(layer);
  }
  const Graph graph(dense);
  CHECK(std::ranges::equal(graph.links(), expected, {}, &meron::Link::trotter_layer));

  meron::GraphDescription star{.sites = 30'001};
  for (meron::Site leaf = 1; leaf < star.sites; ++leaf) star.links.push_back({0, leaf});
  CHECK(Graph(star).trotter_layers() == 30'000);
}

}  // namespace graph_test
