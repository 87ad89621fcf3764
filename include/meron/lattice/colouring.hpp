/// @file
/// Gives the sites of a graph two colours, or finds a cycle that forbids it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "meron/lattice/geometry.hpp"
#include "meron/support/error.hpp"

namespace meron::detail {

struct Colouring {
  std::vector<std::uint8_t> colours;  ///< 0 or 1 per site, or none if there is a `cycle`.
  std::vector<Site> cycle;            ///< An odd number of its links want different colours.
};

/// The cycle that a link from `left` to `right` closes in a tree, whose roots are their own parent.
inline std::vector<Site> closed_cycle(std::span<const Site> parent, Site left, Site right) {
  const auto way_up = [parent](Site site) {
    std::vector<Site> way{site};
    while (parent[way.back()] != way.back()) way.push_back(parent[way.back()]);
    return way;
  };
  const std::vector<Site> one = way_up(left);
  const std::vector<Site> other = way_up(right);
  const auto [fork, way_back] =
      std::mismatch(one.rbegin(), one.rend(), other.rbegin(), other.rend());
  std::vector<Site> cycle(fork - 1, one.rend());
  cycle.insert(cycle.end(), other.begin(), way_back.base());
  return cycle;
}

/// `differs(link)` tells whether the two sites of that link need different colours or the same, and
/// is empty if either will do. The first site of each piece gets 0. The search is breadth first, so
/// a cycle is short.
template <class Graph, class Rule>
Colouring two_colour(const Graph& graph, Rule differs) {
  constexpr std::uint8_t unseen = 2;
  std::vector<std::uint8_t> colours(graph.sites(), unseen);
  std::vector<Site> parent(graph.sites());
  std::vector<Site> queue;
  for (Site root = 0; root < graph.sites(); ++root) {
    if (colours[root] != unseen) continue;
    colours[root] = 0;
    parent[root] = root;
    queue.assign(1, root);
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const Site site = queue[next];
      for (const auto [other, link] : graph.neighbours(site)) {
        const std::optional<bool> different = differs(graph.links()[link]);
        if (!different) continue;
        const std::uint8_t wanted = (colours[site] != 0) != *different ? 1 : 0;
        if (colours[other] == wanted) continue;
        if (colours[other] != unseen) return {{}, closed_cycle(parent, site, other)};
        colours[other] = wanted;
        parent[other] = site;
        queue.push_back(other);
      }
    }
  }
  return {std::move(colours), {}};
}

/// "the cycle 0 - 1 - 2 - 0", or the ends of a long one.
inline std::string cycle_text(std::span<const Site> cycle) {
  constexpr std::size_t shown = 8;  // at each end
  std::string text = "the cycle ";
  for (std::size_t k = 0; k < cycle.size(); ++k) {
    if (k < shown || k + shown >= cycle.size()) {
      text += concat(cycle[k], " - ");
    } else if (k == shown) {
      text += "... - ";
    }
  }
  return concat(text, cycle.front());
}

}  // namespace meron::detail
