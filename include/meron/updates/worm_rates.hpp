/// @file
/// The rates of a worm's events; worm.hpp derives them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "meron/description/loop_model.hpp"
#include "meron/support/compact_table.hpp"
#include "meron/updates/funnel.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

struct WormRates {
  /// By the occupation that the head flips, then per site: 2|m_i| per tick against the field, or 0.
  std::array<CompactTable, 2> uphill;
  CompactTable drives;  ///< For both ends of each link.
  /// By the occupation that the head flips: whether it goes against the field on any site.
  std::array<bool, 2> climbs{};
  Funnel funnel;

  /// Whether all sites and links are alike, a site has at least four links, and the field is so
  /// weak that d < 1 even for n = z - 1. The worm then leaves some moves out. That does not pay if
  /// all loops weigh 1, where moves are cheap, nor in a random field, where they get the head on.
  bool steady = false;
  double avoidance_gain = 1;         ///< z/(z - 1)
  double steady_event_hazard = 0;    ///< Per tick against the field.
  double steady_removal_hazard = 0;  ///< -ln(1 - p) for n = z - 1.

  WormRates(const Worldlines& lines, const LoopModel& model) : funnel(lines.graph()) {
    const Graph& graph = lines.graph();
    std::vector<double> ratios(2 * graph.links().size());
    std::array<std::vector<double>, 2> uphills;
    for (Site site = 0; site < graph.sites(); ++site) {
      const double m = model.layers * model.mu[site] / 2;
      const auto neighbours = graph.neighbours(site);
      uphills[0].push_back(2 * std::max(-m, 0.0) * lines.time().tick_length());
      uphills[1].push_back(2 * std::max(m, 0.0) * lines.time().tick_length());
      if (m == 0) continue;
      climbs[m > 0 ? 1 : 0] = true;
      for (const Neighbour& neighbour : neighbours) {
        const double rate = model.rate(graph.links()[neighbour.link]);
        const double ratio = 2 * m / (static_cast<double>(neighbours.size()) * rate);
        ratios[(2 * neighbour.link) + graph.sublattice(site)] = ratio;
      }
    }
    uphill = {CompactTable(std::move(uphills[0])), CompactTable(std::move(uphills[1]))};
    drives = CompactTable(std::move(ratios));
    if (model.fermionic || model.layers > 1) find_steady_rates(graph);
  }

  /// 2m_i/(z_i r) for the site on this side of the link.
  [[nodiscard]] double drive(std::uint32_t link, unsigned side) const {
    return drives[(2 * link) + side];
  }

 private:
  void find_steady_rates(const Graph& graph) {
    const std::size_t links = graph.neighbours(0).size();
    if (links < 4 || !uphill[0].uniform() || !uphill[1].uniform() || !drives.uniform()) return;
    for (Site site = 0; site < graph.sites(); ++site) {
      if (graph.neighbours(site).size() != links) return;
    }
    avoidance_gain = static_cast<double>(links) / static_cast<double>(links - 1);
    const double chance = std::abs(drives[0]) * avoidance_gain;
    steady = chance < 1;
    if (!steady) return;
    steady_event_hazard = uphill[0][0] + uphill[1][0];
    steady_removal_hazard = -std::log1p(-chance);
  }
};

}  // namespace meron::detail
