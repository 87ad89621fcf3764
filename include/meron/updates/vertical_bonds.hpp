/// @file
/// Vertical bonds that exist only while directed loops run, so that a head can pass a bond.
///
/// Two kinds of model need them.
/// - A loop of horizontal bonds has an even number of corners, so its flip keeps the parity of the
///   hops. A head that must take every corner does no better: no particle could go round a
///   triangle.
/// - A *wall* is a link with frozen bonds and hardly any hops. It turns every head round, so the
///   pairs would miss the bonds that fit only between the head and the tail.
///
/// Balance: a vertical bond of weight C adds a constant to H. Such bonds are a Poisson process,
/// whatever else there is, so they are drawn afresh before the worms. Worms sum over the kinds, and
/// afterwards a diagonal vertex, whose other kinds weigh W, is vertical with the odds C : W.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "meron/bonds/link_elements.hpp"
#include "meron/support/random.hpp"
#include "meron/worldlines/bond_weights.hpp"

namespace meron::detail {

class VerticalBonds {
 public:
  struct Purpose {
    bool odd_hops = false;
    bool walls = false;
  };

  VerticalBonds() = default;
  VerticalBonds(const BondKinds& kinds, const Graph& graph, Purpose purpose) {
    const LinkTable elements = link_elements(kinds);
    for (std::size_t type = 0; type < elements.size(); ++type) {
      const auto [opposite, alike, hop] = elements[type];
      const auto [low, high] = std::minmax(opposite, alike);
      // The flux that passes a bond, (opposite + alike - hop)/2, is then at least half the hop.
      if (purpose.odd_hops) weights_[type] = (std::max(hop - low - high, 0.0) + hop) / 2;
      if (purpose.walls && low + hop < high / 20) weights_[type] = high / 2;
    }
    for (const Link& link : graph.links()) rate_ += weight(link) * link.coupling;
  }

  /// C, without the link's coupling.
  [[nodiscard]] double weight(const Link& link) const {
    return weights_[static_cast<unsigned>(link.type)];
  }
  /// Of all links together.
  [[nodiscard]] double rate() const { return rate_; }

  /// Their kind is meaningless until `remove`.
  void add(Worldlines& lines, Random& random) const {
    const TimeAxis& time = lines.time();
    const auto links = lines.graph().links();
    for (std::uint32_t index = 0; rate_ > 0 && index < links.size(); ++index) {
      const Link& link = links[index];
      const double per_tick = weight(link) * link.coupling * time.tick_length();
      if (per_tick == 0) continue;
      for (double position = 0; (position += random.exponential() / per_tick) < time.period();) {
        const auto tick = static_cast<Tick>(position);
        const Gap gap{
            index,
            tick,
            {lines.find<Sides::any>(link.a, 0, tick), lines.find<Sides::any>(link.b, 1, tick)}};
        if (lines[gap.below[0]].tick == tick || lines[gap.below[1]].tick == tick) continue;
        lines.insert<Sides::any>(gap);
      }
    }
  }

  void remove(Worldlines& lines, const BondWeights& weights, Random& random) const {
    if (rate_ == 0) return;
    std::vector<VertexId> vertical;
    lines.for_each_bond([&](VertexId id) {
      const Vertex& bond = lines[id];
      const unsigned bits = leg_bits(lines, bond);
      if (!Legs::from_bits(bits).diagonal()) return;
      const double others = weights.of(bond).share(bits) * weights.of(bond).largest();
      const double own = weight(lines.graph().links()[bond.link()]);
      if (random.uniform() * (own + others) >= others) vertical.push_back(id);
    });
    for (const VertexId id : vertical) lines.erase<Sides::any>(id);
  }

 private:
  std::array<double, max_link_types> weights_{};
  double rate_ = 0;
};

}  // namespace meron::detail
