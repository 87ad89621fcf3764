/// @file
/// The rates of a worm's events; worm.hpp derives them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "meron/models/loop_model.hpp"
#include "meron/support/compact_table.hpp"
#include "meron/updates/funnel.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

struct WormRates {
  /// By the occupation that the head flips, then per site: 2|m_i| per tick against the field, or 0.
  std::array<CompactTable, 2> uphill;
  CompactTable drive;      ///< Per site: m_i/z_i.
  CompactTable bond_rate;  ///< Per link: r.
  /// By the occupation that the head flips: the largest probability to remove a bond.
  std::array<double, 2> removal_bound{};
  std::array<double, 2> removal_hazard{};  ///< -ln(1 - removal_bound)
  Funnel funnel;

  WormRates(const Worldlines& lines, const LoopModel& model) : funnel(lines.graph()) {
    const Graph& graph = lines.graph();
    std::vector<double> rates;
    for (const Link& link : graph.links()) rates.push_back(model.rate * link.coupling);
    std::array<std::vector<double>, 2> uphills;
    std::vector<double> drives;
    for (Site site = 0; site < graph.sites(); ++site) {
      const double m = model.layers * model.mu[site] / 2;
      const auto neighbours = graph.neighbours(site);
      uphills[0].push_back(2 * std::max(-m, 0.0) * lines.time().tick_length());
      uphills[1].push_back(2 * std::max(m, 0.0) * lines.time().tick_length());
      drives.push_back(m / std::max(1.0, static_cast<double>(neighbours.size())));
      for (const Neighbour& neighbour : neighbours) {
        double& bound = removal_bound[m < 0 ? 1 : 0];
        const double rate = rates[neighbour.link];
        if (rate > 0) bound = std::max(bound, std::min(1.0, std::abs(drives.back()) / rate));
      }
    }
    uphill = {CompactTable(std::move(uphills[0])), CompactTable(std::move(uphills[1]))};
    drive = CompactTable(std::move(drives));
    bond_rate = CompactTable(std::move(rates));
    removal_hazard = {-std::log1p(-removal_bound[0]), -std::log1p(-removal_bound[1])};
  }
};

}  // namespace meron::detail
