/// @file
/// Why a model cannot be sampled, or only badly, on a graph that is not bipartite, and a cycle that
/// shows it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "meron/bonds/link_elements.hpp"
#include "meron/description/observer.hpp"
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

/// Frustrated frozen bonds tie nearly all sites into one cluster long before they order, and no
/// flip leads from one of their many ground states to another. Only the changes of a world line do:
/// they come at the rate K, and the frozen bonds that they must avoid at the rate P. On 3x3
/// triangular cells, runs went wrong from βP = 6 at K = P/20, and at no β with K = P/6.
///
/// Returns the warning, if one is due.
inline std::string freezing_by_frustration(const BondKinds& kinds, const System& system) {
  const Graph& graph = system.graph;
  if (graph.bipartite()) return {};
  const LinkTable elements = link_elements(kinds);
  const auto of = [&](const Link& link) { return elements[static_cast<unsigned>(link.type)]; };
  const auto frozen = [&](const Link& link) {
    return link.coupling *
           std::max(std::abs(of(link).opposite - of(link).alike) - of(link).hop, 0.0);
  };
  const double cuts = std::abs(kinds.set().site_element({0, 1}, 0));
  std::vector<bool> pinned;
  for (Site site = 0; site < graph.sites(); ++site) {
    double pins = 0;
    double changes = cuts;
    for (const Neighbour& neighbour : graph.neighbours(site)) {
      const Link& link = graph.links()[neighbour.link];
      pins += frozen(link) / 2;
      changes += link.coupling * of(link).hop;
    }
    pinned.push_back(system.beta() * pins > 4 && changes < pins / 8);
  }
  const auto wants_opposite = [&](const Link& link) -> std::optional<bool> {
    if (frozen(link) == 0 || !(pinned[link.a] || pinned[link.b])) return {};
    return of(link).opposite > of(link).alike;
  };
  const std::vector<Site> cycle = two_colour(graph, wants_opposite).cycle;
  if (cycle.empty()) return {};
  return concat("the chains can freeze at this temperature, since the frozen bonds on ",
                cycle_text(cycle),
                " are frustrated and far stronger than what moves the spins, and then give wrong ",
                "values with small error bars; compare several chains, and a small lattice with ",
                "method = exact");
}

}  // namespace meron::detail
