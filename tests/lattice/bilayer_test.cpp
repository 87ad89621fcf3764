#include "meron/lattice/bilayer.hpp"

#include "lattice/invariants.hpp"
#include "meron/lattice/honeycomb.hpp"
#include "meron/lattice/link_list.hpp"

namespace bilayer_test {

using namespace lattice_checks;

TEST_CASE("a bilayer links each site to its copy and keeps the axes") {
  const meron::Lattice<2> lattice = meron::bilayer(meron::hypercubic<2>({4, 4}), 2.5);
  check_unit_links(lattice);
  CHECK(neighbours_of(lattice, 16) == Sites{0, 17, 19, 20, 28});
  CHECK(lattice.trotter_layers() == 5);
  CHECK((lattice.closed(0) && lattice.closed(1) && !lattice.closed(2)));
  for (const meron::Link& link : lattice.links()) {
    REQUIRE(link.coupling == (link.a / 16 == link.b / 16 ? 1 : 2.5));
  }
}

TEST_CASE("any lattice has a bilayer") {
  check_unit_links(meron::bilayer(meron::honeycomb({3, 2})));
  check_unit_links(meron::bilayer(meron::bilayer(meron::hypercubic<1>({4}))));
  const auto ladder = meron::bilayer(meron::from_links({{0, 1}, {1, 2}}));
  check_invariants(ladder);
  CHECK(neighbours_of(ladder, 4) == Sites{1, 3, 5});
  CHECK_THROWS_WITH(meron::bilayer(ladder, -1), Contains("interlayer coupling = -1"));
}

}  // namespace bilayer_test
