#include "meron/clusters/loop_forest.hpp"

#include <array>
#include <vector>

#include "meron/clusters/loop_tracer.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "support/catch.hpp"
#include "support/random_bonds.hpp"

namespace loop_forest_test {
using namespace meron;
using Sum = LoopSum<true>;

static_assert(LoopIndex<LoopForest<Sum>> && LoopIndex<LoopTracer<Sum>>);

struct Outcome {
  bool splits;
  std::array<Sum, 2> loops;
  friend bool operator==(const Outcome&, const Outcome&) = default;
};

template <class Index, class Place>
Outcome look(Index& index, const Place& place) {
  const auto probe = index.probe(place);
  Outcome outcome{probe.splits, {}};
  outcome.loops[probe.known] = probe.sum;
  outcome.loops[1 - probe.known] = index.other(probe);
  return outcome;
}

// Makes the move if `accepts`, and returns what the forest has learnt in trying it.
template <class Place>
Outcome attempt(LoopForest<Sum>& forest, const Place& place, bool accepts) {
  Outcome outcome{};
  const bool changed = try_change(forest, place, [&](bool splits, auto sum_of) {
    outcome = {splits, {sum_of(0), sum_of(1)}};
    return accepts;
  });
  REQUIRE(changed == accepts);
  return outcome;
}

TEST_CASE("The forest agrees with plain tracing after random splits and joins") {
  const auto [extent, bonds] = GENERATE(table<int, unsigned>({{2, 6}, {4, 60}, {6, 700}}));
  const auto lattice = hypercubic<3>({extent, extent, 2}, {.pi_flux = true});
  Random random(bonds);
  std::vector<double> mu(lattice.sites());
  for (double& value : mu) value = (4 * random.uniform()) - 1;
  Worldlines lines(lattice, TimeAxis(2.0), bonds);
  const LoopPoints points(lines, mu);
  LoopForest<Sum> forest(lines, points);
  LoopTracer<Sum> tracer(lines, points);
  std::array<int, 2> splits{};
  for (int step = 0; step < 6000; ++step) {
    Outcome outcome{};
    if (random.below(2 * bonds) < lines.bonds()) {
      const VertexId bond = random_bond(lines, random);
      outcome = look(forest, bond);
      REQUIRE(outcome == look(tracer, bond));
      const bool at_once = random.coin();
      REQUIRE(outcome == attempt(forest, bond, at_once));
      if (!at_once) forest.erase(bond);
    } else if (const auto gap = random_gap(lines, random)) {
      outcome = look(forest, *gap);
      REQUIRE(outcome == look(tracer, *gap));
      const bool at_once = random.coin();
      REQUIRE(outcome == attempt(forest, *gap, at_once));
      if (!at_once) forest.insert(*gap);
    }
    ++splits[outcome.splits ? 1 : 0];
    if (step % 1500 == 1499) {
      lines.compact();
      forest.rebuild();
    }
    const Site site = random.below(lattice.sites());
    REQUIRE(forest.loop_at(site) == tracer.loop_at(site));
  }
  CHECK(splits[0] > 1000);
  CHECK(splits[1] > 1000);
}

}  // namespace loop_forest_test
