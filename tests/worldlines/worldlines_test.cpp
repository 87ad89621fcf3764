#include "meron/worldlines/worldlines.hpp"

#include <set>
#include <string>
#include <vector>

#include "meron/lattice/hypercubic.hpp"
#include "support/catch.hpp"
#include "support/random_bonds.hpp"

namespace worldlines_test {
using namespace meron;

std::string saved(Worldlines& lines) {
  Archive archive;
  archive(lines);
  return archive.bytes();
}

TEST_CASE("World lines agree with sorted sets of ticks under random changes") {
  const auto lattice = hypercubic<2>({4, 2});
  Worldlines lines(lattice, TimeAxis(2.0), GENERATE(0.0, 100.0, 2000.0));
  std::vector<std::set<Tick>> ticks(lattice.sites(), {0});
  Random random(1);
  for (int step = 0; step < 3000; ++step) {
    if (random.below(200) < lines.bonds()) {
      const VertexId bond = random_bond(lines, random);
      for (const Site site : lines[bond].site) ticks[site].erase(lines[bond].tick);
      lines.erase(bond);
    } else if (const auto gap = random_gap(lines, random)) {
      for (const Site site : lines[lines.insert(*gap)].site) ticks[site].insert(gap->tick);
    }
    if (step % 500 == 499) lines.compact();
    const Site site = random.below(lattice.sites());
    const unsigned side = lattice.sublattice(site);
    const Tick tick = random.coin() ? random.below(lines.time().period()) : *ticks[site].rbegin();
    const auto above = ticks[site].upper_bound(tick);
    const VertexId found = lines.find(site, side, tick);
    REQUIRE(lines[found].tick == *std::prev(above));
    REQUIRE(lines.end_tick(found, side) ==
            (above == ticks[site].end() ? lines.time().period() : *above));
  }
  CHECK(lines.bonds() == all_bonds(lines).size());
  CHECK(lines.bonds() == lines.bond_counts()[0]);
}

TEST_CASE("Saved world lines do not depend on the ids and load as they were") {
  const auto lattice = hypercubic<2>({4, 4});
  Worldlines lines(lattice, TimeAxis(2.0));
  Random random(2);
  add_random_bonds(lines, random, 150);
  for (int k = 0; k < 50; ++k) lines.erase(random_bond(lines, random));
  for (int k = 0; k < 50; ++k) lines[random_bond(lines, random)].flip(random.below(2));
  lines.insert_on_site(3, 77, lines.find(3, 1, 77), 2);
  const std::string before = saved(lines);
  lines.compact();
  CHECK(lines.id_bound() == lattice.sites() + 101);
  CHECK(saved(lines) == before);

  Worldlines loaded(lattice, TimeAxis(2.0));
  Archive archive(before);
  archive(loaded);
  CHECK(loaded.bond_counts()[2] == 1);
  CHECK(saved(loaded) == before);

  Worldlines smaller(hypercubic<2>({4, 2}), TimeAxis(2.0));
  Archive again(before);
  CHECK_THROWS_AS(again(smaller), InputError);
}

TEST_CASE("Discrete time has equally spaced slices with a plaquette between each two") {
  const TimeAxis time(3.0, 5, 6);
  CHECK(time.slices() == 30);
  CHECK(time.slice_ticks() * time.tick_length() == Approx(0.1));
  CHECK(time.slice_tick(0) > 0);
  CHECK(time.plaquette_tick(7) == (time.slice_tick(7) / 2) + (time.slice_tick(8) / 2));
  CHECK(time.plaquette_tick(29) < time.period());
  CHECK_THROWS_WITH(TimeAxis(1.0, 10'000'000, 4), Contains("time-steps = 10000000"));
}

}  // namespace worldlines_test
