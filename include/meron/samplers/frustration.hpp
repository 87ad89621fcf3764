/// @file
/// Why a model cannot be sampled on a graph that is not bipartite, and a cycle that shows it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "meron/merons/bond_set_facts.hpp"

namespace meron::detail {

/// A cycle round which a particle hops with a negative product of signs, if there is one.
inline std::vector<Site> negative_cycle(const BondKinds& kinds, const Graph& graph) {
  const auto negative = [&](const Link& link) -> std::optional<bool> {
    const double element = kinds.set().link_element({1, 2}, link.sign, link.type);
    if (element * link.coupling == 0) return {};
    return element > 0;  // a bond adds minus its element to H
  };
  return two_colour(graph, negative).cycle;
}

/// For a set that BondSetFacts::has_signs. Merons cancel signs only on bipartite graphs.
/// @throws InputError unless the graph is one.
inline void refuse_signs_without_sublattices(const BondKinds& kinds, const Graph& graph) {
  if (graph.bipartite()) return;
  const char* remedy = "change the signs or the lattice, or use method = exact on a small one";
  if (const std::vector<Site> cycle = negative_cycle(kinds, graph); !cycle.empty()) {
    refuse("the model has a sign problem: a particle that hops round ", cycle_text(cycle),
           " gives a negative weight, and the lattice is not bipartite; ", remedy);
  }
  graph.require_bipartite(
      "the model has a sign problem, since no choice of phases makes all its bonds positive. "
      "Solving that by merons",
      remedy);
}

/// For a set that is not BondSetFacts::is_ergodic, with the BondSetFacts::frustrated_cycle.
[[noreturn]] inline void refuse_unreachable(const std::vector<Site>& cycle, bool worms_could) {
  const char* start = "the updates cannot reach all configurations of this bond set";
  const char* by_worms =
      worms_could ? "use method = auto in continuous time, whose worms can, or " : "";
  if (cycle.empty()) {
    refuse(start, "; ", by_worms, "let each element that changes an occupation belong to a bond ",
           "that also fits the empty lattice, or let each belong to one that also fits the ",
           "staggered filling");
  }
  refuse(start, ": an odd number of the links of ", cycle_text(cycle), " have bonds that need ",
         "opposite occupations, so flips of clusters cannot make each of its links hop once; ",
         by_worms, "let each element that changes an occupation also belong to a bond that fits ",
         "the empty lattice");
}

}  // namespace meron::detail
