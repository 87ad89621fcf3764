#include "meron/clusters/loop_walk.hpp"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "meron/clusters/arcs.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "support/catch.hpp"
#include "support/random_bonds.hpp"

namespace loop_walk_test {
using namespace meron;

// The sign of the permutation of the particles, times η for each hop.
int fermion_sign(const Worldlines& lines) {
  auto bonds = all_bonds(lines);
  std::ranges::sort(bonds, {}, [&](VertexId bond) { return lines[bond].tick; });
  const Graph& graph = lines.graph();
  std::vector<int> particle(graph.sites(), -1);
  int count = 0;
  for (Site site = 0; site < graph.sites(); ++site) {
    if (lines[site].occupied(graph.sublattice(site))) particle[site] = count++;
  }
  int sign = 1;
  for (const VertexId bond : bonds) {
    if (lines.diagonal(bond)) continue;
    std::swap(particle[lines[bond].site[0]], particle[lines[bond].site[1]]);
    sign *= graph.links()[lines[bond].link()].sign;
  }
  std::erase(particle, -1);
  for (std::size_t i = 0; i < particle.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) sign = particle[j] > particle[i] ? -sign : sign;
  }
  return sign;
}

VertexId random_start(const Worldlines& lines, Random& random) {
  return random.coin() ? random_bond(lines, random) : random.below(lines.graph().sites());
}

TEST_CASE("A loop is a meron exactly if its flip changes the fermion sign") {
  const auto boundary = GENERATE(Boundary::periodic, Boundary::antiperiodic, Boundary::open);
  const auto lattice = hypercubic<2>({4, 4}, {{boundary}, GENERATE(false, true)});
  Random random(3);
  int merons = 0;
  for (int configuration = 0; configuration < 20; ++configuration) {
    Worldlines lines(lattice, TimeAxis(1.0));
    add_random_bonds(lines, random, 10 + random.below(50));
    const LoopPoints points(lines);
    struct Flipper : LoopTally {
      Worldlines* target;
      void stretch(VertexId id, unsigned side) const { (*target)[id].flip(side); }
    };
    REQUIRE(fermion_sign(lines) == 1);
    for (int flip = 0; flip < 20; ++flip) {
      const int before = fermion_sign(lines);
      std::vector<SlicePoint> slice;
      Flipper loop{{lines, points, slice}, &lines};
      walk_loop(lines, random_start(lines, random), loop);
      REQUIRE(loop.cluster().sign == before * fermion_sign(lines));
      merons += loop.cluster().sign < 0 ? 1 : 0;
    }
  }
  CHECK(merons > 20);
}

TEST_CASE("The sums over a loop's points are the integrals over its stretches") {
  const auto lattice = hypercubic<2>({4, 4});
  Random random(4);
  std::vector<double> mu(lattice.sites());
  for (double& value : mu) value = (3 * random.uniform()) - 1;
  Worldlines lines(lattice, TimeAxis(2.5));
  add_random_bonds(lines, random, 80);
  const LoopPoints points(lines, mu);
  struct Integrals : LoopTally {
    const Worldlines* source;
    const LoopPoints* units;
    const std::vector<double>* potentials;
    detail::Arc arc{};
    double length = 0;
    std::vector<double> field{0};  // at the end of each stretch

    void stretch(VertexId id, unsigned side) {
      const Vertex& vertex = (*source)[id];
      const double time = (source->end_tick(id, side) - vertex.tick) * source->time().tick_length();
      length += time;
      field.push_back(field.back() +
                      ((side == 0 ? time : -time) * (*potentials)[vertex.site[side]]));
      arc.follow(*source, *units, id, side);
    }
  };
  for (int k = 0; k < 40; ++k) {
    std::vector<SlicePoint> slice;
    Integrals loop{{lines, points, slice}, &lines, &points, &mu};
    walk_loop(lines, random_start(lines, random), loop);
    CHECK(loop.cluster().length == Approx(loop.length));
    CHECK(loop.cluster().field == Approx(loop.field.back()).margin(1e-6));
    double largest = 0;
    for (std::size_t y = 0; y < loop.field.size(); ++y) {
      for (std::size_t x = 0; x <= y; ++x) {
        largest =
            std::max(largest, std::abs((2 * (loop.field[y] - loop.field[x])) - loop.field.back()));
      }
    }
    CHECK(static_cast<double>(loop.arc.largest_difference()) * points.field_unit() ==
          Approx(largest).margin(1e-6));
  }
}

}  // namespace loop_walk_test
