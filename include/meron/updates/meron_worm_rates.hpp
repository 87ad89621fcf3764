/// @file
/// How often the head of a meron worm does more than follow its loop. Any rates are exact.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "meron/support/compact_table.hpp"
#include "meron/worldlines/marked_bonds.hpp"

namespace meron::detail {

struct MeronWormRates {
  /// q for horizontal bonds. A change costs some twenty plain steps, and the time to a given error
  /// hardly varies from 0.05 to 0.3.
  static constexpr double bond_chance = 0.07;
  /// q for pairs, which are cheaper.
  static constexpr double pair_chance = 0.8;

  /// -ln(1 - q) for a horizontal bond and for a pair.
  std::array<double, 2> removal_hazard{-std::log1p(-bond_chance), -std::log1p(-pair_chance)};
  double swaps;           ///< Per unit of time: about one in twelve changes, and some at any β.
  CompactTable per_link;  ///< For each site, the largest rate of insertions on one of its links.
  CompactTable per_tick;  ///< For each site, the rate of candidates for insertions and of swaps.

  MeronWormRates(const Worldlines& lines, const MarkedBonds& bonds)
      : swaps((0.012 * 2 * bonds.total_rate() / lines.graph().sites()) +
              (0.02 / lines.time().beta())) {
    const Graph& graph = lines.graph();
    std::vector<double> largest(graph.sites());
    std::vector<double> total(graph.sites());
    for (Site site = 0; site < graph.sites(); ++site) {
      const auto neighbours = graph.neighbours(site);
      for (const Neighbour& neighbour : neighbours) {
        largest[site] =
            std::max(largest[site], bonds.rate(neighbour.link, bond_chance, pair_chance));
      }
      total[site] = (swaps + (largest[site] * static_cast<double>(neighbours.size()))) *
                    lines.time().tick_length();
    }
    per_link = CompactTable(std::move(largest));
    per_tick = CompactTable(std::move(total));
  }
};

}  // namespace meron::detail
