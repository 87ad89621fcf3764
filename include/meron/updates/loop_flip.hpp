/// @file
/// The cluster flip for loops: traces every loop and redraws its charge.
///
/// Balance: given the bonds, each loop's orientation is drawn from its exact distribution, with the
/// odds e^{NΦ/2} : e^{-NΦ/2}.
#pragma once

#include <cstdint>
#include <vector>

#include "meron/clusters/loop_walk.hpp"
#include "meron/description/loop_weight.hpp"
#include "meron/support/random.hpp"

namespace meron::detail {

/// The charge on a loop's even sites after the flip, and its mean over the flips.
struct Orientation {
  int q;
  double mean_q = 0;
};

class LoopFlip {
 public:
  /// Calls `visit(start, tally, orientation)` for each loop, in an order that does not depend on
  /// vertex ids.
  template <class Visit>
  void operator()(Worldlines& lines, const LoopPoints& points, const LoopWeight& weight,
                  Random& random, Visit visit) {
    const auto redraw = [&](VertexId start) {
      // Most loops have Φ = 0: guess that while tracing, and walk again only if the guess fails.
      const double u = random.uniform();
      Tracer tracer{{lines, points, slice_}, &lines, u < 0.5};
      walk_loop(lines, start, tracer);
      Orientation orientation{tracer.even_occupied ? 1 : -1};
      if (const std::int64_t field = tracer.sum().field(); field != 0) {
        const double chance = weight.charge_chance(field);
        if ((u < chance) != tracer.even_occupied) walk_loop(lines, start, Flipper{&lines});
        orientation = {u < chance ? 1 : -1, (2 * chance) - 1};
      }
      visit(start, static_cast<const LoopTally&>(tracer), orientation);
    };
    const Graph& graph = lines.graph();
    for (Site site = 0; site < graph.sites(); ++site) {
      if (graph.sublattice(site) == 1) {
        // A loop without bonds: one site, or two whose ends are exchanged.
        const VertexId next = lines[site].above[1];
        if (lines[next].above[1] == site && lines[next].is_boundary() && next >= site) redraw(site);
        continue;
      }
      lines.for_each_stretch(site, [&](VertexId id, unsigned) {
        if (!lines[id].marked(0)) redraw(id);
        lines[id].toggle_mark(0);
      });
    }
  }

 private:
  /// Sums, orients, and marks the even stretches.
  struct Tracer : LoopTally {
    Worldlines* lines;
    bool even_occupied;

    void stretch(VertexId id, unsigned side) const {
      Vertex& vertex = (*lines)[id];
      vertex.set_occupied(side, even_occupied == (side == 0));
      if (side == 0) vertex.toggle_mark(0);
    }
  };

  struct Flipper {
    Worldlines* lines;
    void stretch(VertexId id, unsigned side) const { (*lines)[id].flip(side); }
  };

  std::vector<SlicePoint> slice_;
};

}  // namespace meron::detail
