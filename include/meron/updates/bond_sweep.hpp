/// @file
/// The sweep over all plaquettes, for any bond set, in continuous or discrete time.
///
/// Balance: the plaquettes of a link are visited in time order, and each gets a Metropolis step of
/// its own. An empty one proposes a bond with probability λ (in continuous time, λ dτ); a full one
/// always proposes its removal. With w the bond's weight, R the ratio of all other weights with
/// and without it, and odds = w/λ, they are accepted with min(1, odds R) and min(1, 1/(odds R)).
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "meron/support/compact_table.hpp"
#include "meron/support/random.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// Decides on the proposals of a sweep and carries them out; true means that the bond came or went.
/// It may also have `begin_site(Site)`, which is called before each site's turn, and `sides` if it
/// takes any graph. A link belongs to the turn of its site `a`. In continuous time a pair of ticks
/// `window` limits the sweep to those between them.
template <class Rule>
concept BondRule = requires(Rule rule, Gap gap, VertexId bond, double odds) {
  { rule.try_insert(gap, odds) } -> std::same_as<bool>;
  { rule.try_erase(bond, odds) } -> std::same_as<bool>;
};

class BondSweep {
 public:
  /// `weight(link)` is a bond's rate or, in discrete time, its weight against a vertical bond.
  /// Candidates are `boost` times as dense as the bonds of a site's strongest link would be.
  template <std::invocable<const Link&> Weight>
  BondSweep(const Graph& graph, const TimeAxis& time, Weight weight, double boost = 1) {
    std::vector<double> odds(graph.links().size());
    for (Site site = 0; site < graph.sites(); ++site) {
      const std::size_t first = owned_.size();
      for (const Neighbour& neighbour : graph.neighbours(site)) {
        if (graph.links()[neighbour.link].a == site) owned_.push_back(neighbour);
      }
      const auto neighbours = std::span(owned_).subspan(first);
      double density = 0;
      for (const Neighbour& neighbour : neighbours) {
        odds[neighbour.link] = weight(graph.links()[neighbour.link]);
        density = std::max(density, boost * odds[neighbour.link]);
      }
      if (density < negligible_density) continue;
      const double lambda = time.discrete() ? -std::expm1(-density) : density;
      for (const Neighbour& neighbour : neighbours) odds[neighbour.link] /= lambda;
      const double per_tick = static_cast<double>(neighbours.size()) * time.tick_length();
      sites_.push_back({site, static_cast<std::uint32_t>(first),
                        static_cast<std::uint32_t>(neighbours.size()),
                        1 / (time.discrete() ? density : density * per_tick)});
    }
    odds_ = CompactTable(std::move(odds));
  }

  /// With several `parts`, it sweeps the sites of one. It picks that whatever the state.
  template <BondRule Rule>
  void operator()(Worldlines& lines, Random& random, Rule& rule, std::uint32_t parts = 1) const {
    const std::size_t part = parts > 1 ? random.below(parts) : 0;
    const std::size_t end = sites_.size() * (part + 1) / parts;
    for (std::size_t k = sites_.size() * part / parts; k < end; ++k) {
      if constexpr (requires { rule.begin_site(Site{}); }) rule.begin_site(sites_[k].site);
      sweep_site(lines, random, rule, sites_[k]);
    }
  }

 private:
  static constexpr double negligible_density = 1e-200;

  struct Turn {
    Site site;
    std::uint32_t first;  // of its links in `owned_`
    std::uint32_t links;
    double spacing;  // the mean distance between candidates, in ticks or in slices
  };

  /// The next plaquette of a site that proposes a bond; at the period, there are no more.
  struct Candidate {
    double position = 0;
    Tick tick = 0;
    const Neighbour* neighbour = nullptr;

    void advance(const Worldlines& lines, Random& random, std::span<const Neighbour> neighbours,
                 double spacing) {
      if (lines.time().discrete()) return advance_slices(lines, random, neighbours, spacing);
      position += random.exponential() * spacing;
      tick = static_cast<Tick>(std::min<double>(position, lines.time().period()));
      neighbour = &neighbours[random.below(static_cast<std::uint32_t>(neighbours.size()))];
    }

    void advance_slices(const Worldlines& lines, Random& random,
                        std::span<const Neighbour> neighbours, double spacing) {
      const Graph& graph = lines.graph();
      while ((position += std::floor(random.exponential() * spacing)) < lines.time().slices()) {
        const auto slice = static_cast<std::uint32_t>(position++);
        tick = lines.time().plaquette_tick(slice);
        for (const Neighbour& other : neighbours) {
          neighbour = &other;
          if (graph.links()[other.link].trotter_layer ==
              static_cast<int>(slice) % graph.trotter_layers())
            return;
        }
      }
      tick = lines.time().period();
    }
  };

  template <class Rule>
  static constexpr Sides sides_of() {
    if constexpr (requires { Rule::sides; }) return Rule::sides;
    return Sides::fixed;
  }

  template <class Rule, Sides S = sides_of<Rule>()>
  void sweep_site(Worldlines& lines, Random& random, Rule& rule, const Turn& turn) const {
    const Site site = turn.site;
    const double spacing = turn.spacing;
    const auto neighbours = std::span(owned_).subspan(turn.first, turn.links);
    const auto side = [&](VertexId id) { return lines.side_at<S>(id, site, 0); };
    Candidate candidate;
    Tick visited = 0;  // no plaquette gets two steps
    VertexId below = site;
    Tick last = ~Tick{0};
    if constexpr (requires { rule.window; }) {
      visited = rule.window.first;
      last = rule.window.second;
      candidate.position = visited;
      if (visited > 0) below = lines.find<S>(site, 0, visited);
    }
    candidate.advance(lines, random, neighbours, spacing);
    for (;;) {
      const VertexId next = lines[below].above[side(below)];
      const Tick end = std::min(lines.end_tick(below, side(below)), last);
      while (candidate.tick < end) {
        const Tick tick = candidate.tick;
        const Neighbour neighbour = *candidate.neighbour;
        candidate.advance(lines, random, neighbours, spacing);
        if (tick <= visited) continue;
        visited = tick;
        const Gap gap{neighbour.link, tick, {below, lines.find<S>(neighbour.site, 1, tick)}};
        if (lines[gap.below[1]].tick != tick && rule.try_insert(gap, odds_[gap.link])) {
          below = lines[below].above[side(below)];
        }
      }
      if (lines[next].is_boundary() || end == last) return;
      visited = end;
      const bool owned = lines[next].is_plaquette() && side(next) == 0;
      if (!owned || !rule.try_erase(next, odds_[lines[next].link()])) {
        below = next;
      }
    }
  }

  CompactTable odds_;
  std::vector<Neighbour> owned_;
  std::vector<Turn> sites_;
};

}  // namespace meron::detail
