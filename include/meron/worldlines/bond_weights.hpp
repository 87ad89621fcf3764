/// @file
/// The weights of a bond set on all links and sites of a lattice.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "meron/bonds/kind_weights.hpp"
#include "meron/support/numbering.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// The index of a link's hopping sign in the tables of a BondKind.
inline std::size_t eta_index(const Link& link) { return link.sign < 0 ? 1 : 0; }

/// In discrete time each site has a place for a site bond below and above each layer of plaquettes.
/// Each stands for half a slice, so that observables can act in the middle of the slice.
inline std::uint32_t site_places(const TimeAxis& time) { return 2 * time.slices(); }

inline Tick site_place_tick(const TimeAxis& time, std::uint32_t place) {
  const Tick offset = time.slice_ticks() / 8;
  return time.plaquette_tick(place / 2) - offset + (2 * offset * (place % 2));
}

class BondWeights {
 public:
  /// @throws InputError
  BondWeights(const BondKinds& kinds, Graph graph, const TimeAxis& time)
      : graph_(std::move(graph)), time_(time) {
    if (kinds.size() > max_bond_kinds) {
      refuse("a bond set of ", kinds.size(), " bonds is too large; give at most ", max_bond_kinds);
    }
    if (time.discrete()) {
      tabulate_steps(kinds);
    } else {
      tabulate_rates(kinds);
    }
    for (unsigned kind = 0; kind < kinds.size(); ++kind) {
      bool used = false;
      for (const KindWeights& table : tables_) used = used || table.has(kind);
      if (used) used_.push_back(kind);
    }
  }

  /// In continuous time the link's coupling is left out.
  [[nodiscard]] const KindWeights& of_link(std::uint32_t link) const {
    return tables_[link_table_.empty() ? 2 : link_table_[link]];
  }
  [[nodiscard]] const KindWeights& of_site(Site site) const { return tables_[graph_.side(site)]; }
  [[nodiscard]] const KindWeights& of(const Vertex& bond) const {
    return bond.is_plaquette() ? of_link(bond.link()) : of_site(bond.site[0]);
  }
  /// The kinds that have a weight somewhere.
  [[nodiscard]] const std::vector<unsigned>& used() const { return used_; }

  /// KindWeights::largest of a link of the graph, with its coupling.
  [[nodiscard]] double largest(const Link& link) const {
    const auto index = static_cast<std::uint32_t>(&link - graph_.links().data());
    return of_link(index).largest() * (time_.discrete() ? 1 : link.coupling);
  }

  /// Roughly the most bonds that a configuration has.
  [[nodiscard]] double expected_bonds() const {
    const auto count = [&](double weight, double places) {
      return time_.discrete() ? places * weight / (1 + weight) : weight * time_.beta();
    };
    double bonds = 0;
    for (const Link& link : graph_.links()) bonds += count(1.5 * largest(link), time_.steps());
    for (Site site = 0; site < graph_.sites(); ++site) {
      bonds += count(2 * of_site(site).largest(), site_places(time_));
    }
    return bonds;
  }

  /// The Action of all plaquettes and, if `with_sites`, of all sites.
  [[nodiscard]] Action action(const Worldlines& lines, bool with_sites) const {
    if (with_sites && !time_.discrete()) {
      const auto bonds = static_cast<double>(lines.bonds());
      return {bonds, -bonds};
    }
    Action sum = empty_plaquettes_;
    if (with_sites) sum.add(empty_sites_);
    lines.for_each_bond([&](VertexId id) {
      const Vertex& bond = lines[id];
      if (with_sites || bond.is_plaquette()) sum.add(of(bond).action(bond.kind()));
    });
    return sum;
  }

 private:
  void tabulate_rates(const BondKinds& kinds) {
    std::array<std::uint32_t, max_link_types> table_of_type{};
    for (const Spot spot : spots_of(kinds, graph_)) {
      table_of_type[static_cast<unsigned>(spot.link_type)] =
          static_cast<std::uint32_t>(tables_.size());
      tables_.emplace_back(kinds, spot);
    }
    if (tables_.size() == 3) return;
    for (const Link& link : graph_.links()) {
      link_table_.push_back(table_of_type[static_cast<unsigned>(link.type)]);
    }
  }

  void tabulate_steps(const BondKinds& kinds) {
    for (const Place place : {Place::even_site, Place::odd_site}) {
      tables_.emplace_back(kinds, place, time_.beta() / site_places(time_));
    }
    for (Site site = 0; site < graph_.sites(); ++site) {
      empty_sites_.add(of_site(site).empty_action(), site_places(time_));
    }
    Numbering known;
    for (const Link& link : graph_.links()) {
      const Spot spot(Place::plaquette, kinds.type_of(link));
      const std::uint32_t table = 2 + known({link.coupling, 1.0 * link.sign, 1.0 * spot.link_type});
      if (table == tables_.size()) {
        tables_.emplace_back(kinds, spot, time_.epsilon() * link.coupling, eta_index(link));
      }
      link_table_.push_back(table);
      empty_plaquettes_.add(tables_[table].empty_action(), time_.steps());
    }
  }

  Graph graph_;
  TimeAxis time_;
  std::vector<KindWeights> tables_;  // even sites, odd sites, then each class of links
  std::vector<std::uint32_t> link_table_;
  std::vector<unsigned> used_;
  Action empty_plaquettes_;
  Action empty_sites_;
};

/// The occupations of a bond's legs, as Legs::bits.
inline unsigned leg_bits(const Worldlines& lines, const Vertex& bond) {
  const auto bits = [&](unsigned side) {
    return (lines.occupied_below(bond, side) ? 1U : 0U) | (bond.occupied(side) ? 4U : 0U);
  };
  return bond.is_plaquette() ? bits(0) | (bits(1) << 1) : bits(lines.graph().side(bond.site[0]));
}

}  // namespace meron::detail
