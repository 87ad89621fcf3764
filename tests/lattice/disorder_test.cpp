#include "meron/lattice/disorder.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "lattice/invariants.hpp"
#include "meron/lattice/hypercubic.hpp"

namespace disorder_test {

using namespace lattice_checks;
using meron::hypercubic;
using meron::Link;

TEST_CASE("couplings come from a function or a list") {
  const auto ring = hypercubic<1>({4});
  const auto weak =
      meron::with_couplings(ring, [](const Link& l) { return l.crosses() ? 0.1 : 1; });
  const auto listed = meron::with_couplings(ring, {1, 1, 1, 0.1});
  for (std::size_t k = 0; k < 4; ++k) {
    CHECK(weak.links()[k].coupling == (k == 3 ? 0.1 : 1));
    CHECK(listed.links()[k].coupling == (k == 3 ? 0.1 : 1));
  }
  CHECK_THROWS_WITH(meron::with_couplings(ring, {1, 2}), Contains("each of the 4 links"));
  CHECK_THROWS_WITH(meron::with_couplings(ring, {1, 2, 3, -4}), Contains("coupling -4"));
}

TEST_CASE("removing links can open an axis") {
  const auto lattice =
      meron::without_links(hypercubic<2>({4, 4}), [](const Link& l) { return l.crossing[0] != 0; });
  check_unit_links(lattice);
  CHECK(lattice.links().size() == 28);
  CHECK((!lattice.closed(0) && lattice.closed(1)));
}

TEST_CASE("the sites that remain keep their order, positions and sublattices") {
  const auto lattice =
      meron::without_sites(hypercubic<2>({4, 4}), [](meron::Site i) { return i == 0 || i == 5; });
  check_unit_links(lattice);
  CHECK(lattice.sites() == 14);
  CHECK(lattice.links().size() == 24);
  CHECK(lattice.sublattice(0) == 1);
  CHECK(lattice.geometry().positions[4].cell == 6);
  CHECK(neighbours_of(lattice, 0) == Sites{1, 11});
}

TEST_CASE("dilution removes its share, as the seed decides") {
  const auto square = hypercubic<2>({64, 64});
  const auto cells = [&](double probability, std::uint64_t seed) {
    const auto lattice = meron::dilute_sites(square, {probability, seed});
    std::vector<std::uint32_t> kept;
    for (const auto& position : lattice.geometry().positions) kept.push_back(position.cell);
    return kept;
  };
  const auto check_share = [](std::size_t kept, double all) {
    CHECK(std::abs(static_cast<double>(kept) - (0.7 * all)) < 4.5 * std::sqrt(0.21 * all));
  };
  check_share(cells(0.3, 1).size(), 4096);
  check_share(meron::dilute_links(square, {.probability = 0.3}).links().size(), 8192);
  CHECK(cells(0.3, 1) != cells(0.3, 2));
  CHECK(std::ranges::includes(cells(0.2, 1), cells(0.3, 1)));
  CHECK(cells(0, 1).size() == 4096);
  CHECK(meron::dilute_links(square, {.probability = 1}).links().empty());
  CHECK_THROWS_WITH(cells(1, 1), Contains("all 4096 sites"));
  CHECK_THROWS_WITH(cells(30, 1), Contains("site dilution = 30"));
  CHECK_THROWS_WITH(meron::dilute_links(square, {.probability = NAN}), Contains("link dilution"));
}

}  // namespace disorder_test
