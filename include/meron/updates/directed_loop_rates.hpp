/// @file
/// The weights that decide the moves of a directed loop; directed_loop.hpp derives them.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/support/compact_table.hpp"
#include "meron/updates/funnel.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// Bonds without signs that conserve particles give a link three different elements.
struct DirectedLoopRates {
  /// Per link, with its coupling: the diagonal elements with opposite and with equal occupations.
  std::array<CompactTable, 2> diagonal;
  CompactTable hop;
  CompactTable field;  ///< Per site, μ_i per tick.
  CompactTable drive;  ///< Per site, μ_i/z_i.
  Funnel funnel;

  DirectedLoopRates(const Worldlines& lines, const BondKinds& kinds, std::span<const double> mu)
      : funnel(lines.graph()) {
    const Graph& graph = lines.graph();
    const auto elements = [&](Legs legs) {
      std::array<double, max_link_types> by_type{};
      for (const Spot spot : spots_of(kinds, graph)) {
        for (const unsigned kind : kinds.occurring_at(spot)) {
          if (spot.place != Place::plaquette || !kinds[kind].fits(legs.bits())) continue;
          by_type[static_cast<unsigned>(spot.link_type)] += kinds.bond(kind).weight;
        }
      }
      std::vector<double> values;
      for (const Link& link : graph.links()) {
        values.push_back(link.coupling * by_type[static_cast<unsigned>(kinds.type_of(link))]);
      }
      return CompactTable(std::move(values));
    };
    diagonal = {elements({1, 1}), elements({0, 0})};
    hop = elements({1, 2});
    std::vector<double> fields;
    std::vector<double> drives;
    for (Site site = 0; site < graph.sites(); ++site) {
      fields.push_back(mu[site] * lines.time().tick_length());
      const std::size_t links = graph.neighbours(site).size();
      drives.push_back(links == 0 ? 0 : mu[site] / static_cast<double>(links));
    }
    field = CompactTable(std::move(fields));
    drive = CompactTable(std::move(drives));
  }
};

}  // namespace meron::detail
