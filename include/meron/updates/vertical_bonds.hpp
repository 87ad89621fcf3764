/// @file
/// Vertical bonds that exist only while directed loops run, so that a head can pass a bond.
///
/// A loop of horizontal bonds has an even number of corners, so its flip keeps the parity of the
/// hops. A head that must take every corner does no better: no particle could go round a triangle.
///
/// Balance: a vertical bond of weight C adds a constant to H. Such bonds are a Poisson process,
/// whatever else there is, so they are drawn afresh before the worms. Worms sum over the kinds, and
/// afterwards a diagonal vertex, whose other kinds weigh W, is vertical with the odds C : W.
#pragma once

#include <cstdint>
#include <vector>

#include "meron/support/random.hpp"
#include "meron/updates/directed_loop_rates.hpp"
#include "meron/worldlines/bond_weights.hpp"

namespace meron::detail {

/// Returns their mean number. Their kind is meaningless until `remove_vertical_bonds`.
inline double add_vertical_bonds(Worldlines& lines, const DirectedLoopRates& rates,
                                 Random& random) {
  const TimeAxis& time = lines.time();
  const auto links = lines.graph().links();
  double mean = 0;
  for (std::uint32_t index = 0; index < links.size(); ++index) {
    const Link& link = links[index];
    const double rate = rates.vertical(link) * link.coupling;
    mean += rate * time.beta();
    if (rate == 0) continue;
    const double spacing = 1 / (rate * time.tick_length());
    for (double position = 0; (position += random.exponential() * spacing) < time.period();) {
      const auto tick = static_cast<Tick>(position);
      const Gap gap{
          index,
          tick,
          {lines.find<Sides::any>(link.a, 0, tick), lines.find<Sides::any>(link.b, 1, tick)}};
      if (lines[gap.below[0]].tick == tick || lines[gap.below[1]].tick == tick) continue;
      lines.insert<Sides::any>(gap);
    }
  }
  return mean;
}

inline void remove_vertical_bonds(Worldlines& lines, const DirectedLoopRates& rates,
                                  const BondWeights& weights, Random& random) {
  std::vector<VertexId> vertical;
  lines.for_each_bond([&](VertexId id) {
    const Vertex& bond = lines[id];
    const unsigned bits = leg_bits(lines, bond);
    if (!bond.is_plaquette() || !Legs::from_bits(bits).diagonal()) return;
    const KindWeights& kinds = weights.of(bond);
    const double others = kinds.share(bits) * kinds.largest();
    const double own = rates.vertical(lines.graph().links()[bond.link()]);
    if (random.uniform() * (own + others) >= others) vertical.push_back(id);
  });
  for (const VertexId id : vertical) lines.erase<Sides::any>(id);
}

}  // namespace meron::detail
