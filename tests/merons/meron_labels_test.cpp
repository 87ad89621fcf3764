// Random bond sets: the tracer's σ against explicit flips, and the running count against a recount.
#include "meron/merons/meron_labels.hpp"

#include <bit>
#include <vector>

#include "meron/lattice/hypercubic.hpp"
#include "meron/merons/bond_set_facts.hpp"
#include "meron/merons/configuration_sign.hpp"
#include "meron/updates/bond_set_moves.hpp"
#include "meron/updates/bond_sweep.hpp"
#include "meron/updates/site_sweep.hpp"
#include "support/catch.hpp"

namespace meron_labels_test {
using namespace meron;
using namespace meron::detail;

Bond random_ties(bool fermionic, Random& random) {
  if (fermionic) {
    Bond hop = horizontal_bond();
    hop.ties.push_back(opposite(Leg::lower_a, Leg::upper_a));
    const std::vector<Bond> bonds{horizontal_bond(),
                                  fermionic_crossed_bond(),
                                  frozen_bond(),
                                  frozen_alike_bond(),
                                  vertical_bond(),
                                  solid_bond(),
                                  hop};
    return bonds[random.below(7)];
  }
  if (random.below(4) == 0) return broken_bond(1, random.coin() ? Place::site : Place::odd_site);
  Bond bond{"random", {}};
  for (unsigned leg = 1; leg < 4; ++leg) {
    if (random.below(4) == 0) continue;
    bond.ties.push_back(
        {static_cast<Leg>(leg), static_cast<Leg>(random.below(leg)), random.coin()});
  }
  return bond;
}

// Each bond gets a sign that is a product over some legs, and its mirror image in time.
BondList random_set(Random& random) {
  const bool fermionic = random.coin();
  std::vector<Bond> bonds;
  for (unsigned count = 1 + random.below(3); count > 0; --count) {
    Bond bond = random_ties(fermionic, random);
    bond.weight = 0.1 + (0.3 * random.uniform());
    bond.sign = [own = bond.sign, legs = random.coin() ? 0 : random.below(16)](Legs n) {
      return (own ? own(n) : 1) * (std::popcount(n.bits() & legs) % 2 == 0 ? 1 : -1);
    };
    bonds.push_back(bond);
    const auto mirror = [](Leg leg) { return static_cast<Leg>(static_cast<unsigned>(leg) ^ 2); };
    for (Tie& tie : bond.ties) tie = {mirror(tie.first), mirror(tie.second), tie.alike};
    bond.sign = [own = bond.sign](Legs n) { return own({n.upper, n.lower}); };
    bonds.push_back(bond);
  }
  return {fermionic, bonds};
}

struct Tally {
  int moves = 0;
  int wrong_counts = 0;
  int merons = 0;
  int wrong_signs = 0;
};

struct CheckedMoves {
  BondSetMoves moves;
  const Merons* sectors;
  MeronLabels* fresh;
  Tally* tally;

  template <class... Place>
  bool try_insert(Place... place) {
    return checked(moves.try_insert(place...));
  }
  bool try_erase(VertexId id, double odds) { return checked(moves.try_erase(id, odds)); }

  [[nodiscard]] bool checked(bool changed) const {
    int merons = 0;
    fresh->relabel(true, [&](auto, bool meron) { merons += meron ? 1 : 0; });
    tally->moves += changed ? 1 : 0;
    tally->wrong_counts += merons == sectors->count() ? 0 : 1;
    return changed;
  }
};

void run_chain(const BondKinds& kinds, const Graph& graph, Random& random, Tally& tally) {
  Worldlines lines(graph, TimeAxis(1.5));
  const BondWeights weights(kinds, graph, lines.time());
  if (BondSetFacts(kinds, weights.used(), graph).entangled_kind()) return;
  MeronLabels labels(lines, kinds, weights.used());
  MeronLabels fresh(lines, kinds, weights.used());
  Merons sectors({.floor = 0.7, .max_merons = 5}, nullptr);
  const BondSweep sweep(
      graph, lines.time(), [&](const Link& link) { return weights.largest(link); }, 1.2);
  for (int step = 0; step < 8; ++step) {
    sectors.set_count(0);
    labels.relabel(true, [&](std::span<const Stretch> stretches, bool meron) {
      const auto flip = [&] {
        for (const Stretch stretch : stretches) lines[stretch / 2].flip(stretch & 1);
      };
      const int before = configuration_sign(lines, kinds);
      flip();
      tally.wrong_signs += before * configuration_sign(lines, kinds) == (meron ? -1 : 1) ? 0 : 1;
      tally.merons += meron ? 1 : 0;
      sectors.set_count(sectors.count() + (meron ? 1 : 0));
      if (random.coin()) flip();
    });
    CheckedMoves moves{{lines, kinds, weights, &labels, sectors, random}, &sectors, &fresh, &tally};
    sweep(lines, random, moves);
    for (Site site = 0; site < graph.sites(); ++site) {
      sweep_site_bonds(lines, random, moves, site, weights.of_site(site).largest());
    }
  }
}

TEST_CASE("merons of random bond sets agree with explicit flips and with a recount", "[slow]") {
  const std::vector<Graph> lattices{
      hypercubic({4, 2}), hypercubic({4, 2}, {.boundary = {Boundary::antiperiodic}}),
      hypercubic({3, 3}, {.boundary = {Boundary::open}, .pi_flux = true})};
  Random random(1);
  Tally tally;
  for (std::size_t trial = 0; trial < 600; ++trial) {
    CAPTURE(trial);
    run_chain(BondKinds(random_set(random)), lattices[trial % lattices.size()], random, tally);
    REQUIRE(tally.wrong_signs == 0);
    REQUIRE(tally.wrong_counts == 0);
  }
  CHECK(tally.moves > 50'000);
  CHECK(tally.merons > 2'000);
}

}  // namespace meron_labels_test
