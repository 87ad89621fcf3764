/// @file
/// The rates of a worm's events; worm.hpp derives them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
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
  /// By the occupation that the head flips: the largest probability to remove a bond.
  std::array<double, 2> removal_bound{};
  std::array<double, 2> removal_hazard{};  ///< -ln(1 - removal_bound)
  Funnel funnel;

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
      for (const Neighbour& neighbour : neighbours) {
        const double rate = model.rate(graph.links()[neighbour.link]);
        const double ratio = m / (static_cast<double>(neighbours.size()) * rate);
        ratios[(2 * neighbour.link) + graph.sublattice(site)] = ratio;
        double& bound = removal_bound[m < 0 ? 1 : 0];
        if (rate > 0) bound = std::max(bound, std::min(1.0, std::abs(ratio)));
      }
    }
    uphill = {CompactTable(std::move(uphills[0])), CompactTable(std::move(uphills[1]))};
    drives = CompactTable(std::move(ratios));
    removal_hazard = {-std::log1p(-removal_bound[0]), -std::log1p(-removal_bound[1])};
  }

  /// m_i/(z_i r) for the site on this side of the link.
  [[nodiscard]] double drive(std::uint32_t link, unsigned side) const {
    return drives[(2 * link) + side];
  }
};

}  // namespace meron::detail
