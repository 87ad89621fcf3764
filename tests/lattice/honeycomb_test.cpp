#include "meron/lattice/honeycomb.hpp"

#include <set>

#include "lattice/invariants.hpp"

namespace honeycomb_test {

using namespace lattice_checks;
using meron::honeycomb;
using enum meron::Boundary;

TEST_CASE("a honeycomb site has 3, 6 and 9 sites within the next shells") {
  const auto lattice = honeycomb({5, 7});
  check_unit_links(lattice);
  CHECK(lattice.sites() == 70);
  CHECK(lattice.trotter_layers() == 3);
  CHECK(neighbours_of(lattice, 1) == Sites{0, 2, 10});
  for (meron::Site origin = 0; origin < lattice.sites(); ++origin) {
    std::set<meron::Site> ball{origin};
    for (const std::size_t size : {4U, 10U, 19U}) {
      for (const meron::Site site : std::set(ball)) ball.merge(neighbours_of(lattice, site));
      REQUIRE(ball.size() == size);
    }
  }
}

TEST_CASE("a honeycomb lattice has a boundary per axis, and extents down to 1") {
  const auto ribbon = honeycomb({3, 2}, {.boundary = {antiperiodic, open}});
  check_unit_links(ribbon);
  CHECK(ribbon.links().size() == 15);
  CHECK((ribbon.closed(0) && !ribbon.closed(1)));
  for (const meron::Link& link : ribbon.links()) REQUIRE((link.sign < 0) == link.crosses());
  check_unit_links(honeycomb({1, 1}));
  CHECK(neighbours_of(honeycomb({1, 1}), 0) == Sites{1, 1, 1});
  CHECK_THROWS_WITH(honeycomb({4}), Contains("two extents"));
  CHECK_THROWS_WITH(honeycomb({4, -1}), Contains("at least 1"));
}

}  // namespace honeycomb_test
