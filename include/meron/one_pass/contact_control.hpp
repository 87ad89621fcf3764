/// @file
/// Control terms for the susceptibilities of loops of horizontal bonds.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "meron/one_pass/cluster_pass.hpp"

namespace meron::detail {

/// Most of the noise of Σ S² and Σ W² comes from how the long loops happen to be joined.
///
/// A bond of rate r that joins two loops halves their weight. So for any h of two loops, the sum of
/// h over the bonds whose removal leaves two has the mean of (r/2) ∫dτ h over the contacts between
/// two. A control is the difference.
class ContactControl {
 public:
  /// The times at which contacts are counted.
  static constexpr unsigned cuts = 2;

  struct Terms {
    double lengths;          ///< With h = 1 if both loops are long. It falls as Σ S² rises.
    double windings;         ///< With h = W W'. It falls as Σ W² rises.
    double winding_squares;  ///< Σ W².
  };

  Terms operator()(const ClusterPass& pass, const Graph& graph, const BondWeights& weights,
                   const TimeAxis& time) {
    const Site sites = graph.sites();
    const auto long_ticks = std::int64_t{time.period()} * sites / 100;
    walk_loops(pass, graph, time.period(), std::min<std::int64_t>(long_ticks, time.period()));

    Terms terms{};
    for (const Link& link : graph.links()) {
      int both_long = 0;
      int windings = 0;
      for (std::size_t first = 0; first < pass.cut_legs().size(); first += sites) {
        const std::uint32_t a = pass.cluster_of(pass.cut_legs()[first + link.a]);
        const std::uint32_t b = pass.cluster_of(pass.cut_legs()[first + link.b]);
        both_long += all_of(a != b, std::min(loops_[a].ticks, loops_[b].ticks) > long_ticks);
        windings += (a != b) * loops_[a].turns * loops_[b].turns;
      }
      const double chance = weights.largest(link) * time.beta() / (2 * cuts);
      terms.lengths += chance * both_long;
      terms.windings += chance * windings;
    }
    std::int64_t both_long = 0;
    std::int64_t windings = 0;
    for (const PassBond& bond : pass.bonds()) {
      const std::uint32_t number = pass.cluster_of(bond.legs[0]);
      const bool splits = number == pass.cluster_of(bond.legs[2]);
      const Way loop = loops_[number];
      const Way lower = pieces_[bond.legs[0] / 4];
      const Way upper = pieces_[bond.legs[2] / 4];
      const std::int64_t ticks = std::abs(lower.ticks - upper.ticks);
      const int turns = (lower.turns - upper.turns) * (lower.ticks > upper.ticks ? 1 : -1);
      const bool counts = all_of(splits, loop.walked);
      both_long += all_of(counts, std::min(ticks, loop.ticks - ticks) > long_ticks);
      windings += counts * std::int64_t{turns} * (loop.turns - turns);
    }
    for (const Way& loop : std::span(loops_).first(std::min(sites, pass.clusters()))) {
      terms.winding_squares += loop.turns * loop.turns;
    }
    terms.lengths = (terms.lengths - static_cast<double>(both_long)) / sites;
    terms.windings -= static_cast<double>(windings);
    return terms;
  }

 private:
  /// A way along a loop, which goes up on even sites.
  struct Way {
    std::int64_t ticks = 0;
    int turns = 0;  // round time
    bool walked = false;
  };

  /// Finds the way from the start of its loop to each piece, less the tick on its even site. Loops
  /// that have no two parts of the length `shortest` are left out.
  void walk_loops(const ClusterPass& pass, const Graph& graph, std::int64_t period,
                  std::int64_t shortest) {
    const Site sites = graph.sites();
    next_.resize(pass.pieces());
    pieces_.resize(pass.pieces());  // at first the way to the next piece
    births_.assign(pass.pieces(), 0);
    loops_.assign(pass.clusters(), {});
    for (const PassBond& bond : pass.bonds()) {
      births_[bond.legs[2] / 4] = bond.tick;
      next_[bond.legs[0] / 4] = bond.legs[1] / 4;
      pieces_[bond.legs[0] / 4] = {2 * std::int64_t{bond.tick - births_[bond.legs[1] / 4]}};
    }
    for (Site site = 0; site < sites; ++site) {
      const std::uint32_t top = pass.cut_legs().last(sites)[site] / 4;
      const bool even = graph.side(site) == 0;
      next_[even ? top : site] = even ? site : top;
      pieces_[even ? top : site] =
          even ? Way{period, 1} : Way{period - (2 * std::int64_t{births_[top]}), -1};
      loops_[pass.cluster_of(4 * site)].turns += even ? 1 : -1;
    }
    for (std::uint32_t loop = 0, first = 0; loop < pass.clusters(); ++loop) {
      loops_[loop].ticks = pass.ticks(loop);
      if (loops_[loop].ticks < 2 * shortest) continue;
      loops_[loop].walked = true;
      while (pass.cluster_of(4 * first) != loop) ++first;
      Way way;
      std::uint32_t piece = first;
      do {
        const Way step = std::exchange(pieces_[piece], way);
        way = {way.ticks + step.ticks, way.turns + step.turns};
      } while ((piece = next_[piece]) != first);
    }
  }

  std::vector<std::uint32_t> next_;  // by piece
  std::vector<Tick> births_;
  std::vector<Way> pieces_;
  std::vector<Way> loops_;
};

}  // namespace meron::detail
