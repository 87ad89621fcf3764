/// @file
/// Small pieces of a lattice that show its numbers of neighbours, its cycles and its fluxes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "meron/lattice/graph.hpp"

namespace meron::detail {

/// Indices of links. They touch at most six sites.
using Patch = std::vector<std::uint32_t>;

/// Extends `path`, which ends at the last of `visited`, to `length` links without meeting a site
/// twice; if `closed`, its last link returns to the first of `visited`.
inline bool extend_path(const Graph& graph, Patch& path, std::vector<Site>& visited,
                        std::size_t length, bool closed, int& steps_left) {
  if (path.size() == length) return true;
  const bool closing = closed && path.size() + 1 == length;
  for (const Neighbour& next : graph.neighbours(visited.back())) {
    if (--steps_left < 0) return false;
    if (closing ? next.site != visited.front() : std::ranges::count(visited, next.site) > 0)
      continue;
    path.push_back(next.link);
    visited.push_back(next.site);
    if (extend_path(graph, path, visited, length, closed, steps_left)) return true;
    path.pop_back();
    visited.pop_back();
  }
  return false;
}

/// A ring of 4 or 6 links through `link`, or else as long a path as there is, up to 3 links.
inline Patch ring_or_path(const Graph& graph, std::uint32_t link) {
  for (const std::size_t length : {4U, 6U, 3U, 2U}) {
    Patch path{link};
    std::vector<Site> visited{graph.links()[link].a, graph.links()[link].b};
    int steps_left = 100'000;  // A dense graph has too many paths to try them all.
    if (extend_path(graph, path, visited, length, length > 3, steps_left)) return path;
  }
  return {link};
}

/// A lattice of up to 6 sites and links is its own patch. Others give the links of a site with the
/// most neighbours, a ring or path through the first of these, and one through a link of sign -1.
inline std::vector<Patch> patches(const Graph& graph) {
  const auto links = graph.links();
  std::vector<Patch> result(1);
  if (links.empty() || std::max<std::size_t>(graph.sites(), links.size()) <= 6) {
    for (std::uint32_t link = 0; link < links.size(); ++link) result[0].push_back(link);
    return result;
  }
  Site centre = 0;
  for (Site site = 0; site < graph.sites(); ++site) {
    if (graph.neighbours(site).size() > graph.neighbours(centre).size()) centre = site;
  }
  for (const Neighbour& neighbour : graph.neighbours(centre)) {
    if (result[0].size() < 4) result[0].push_back(neighbour.link);
  }
  result.push_back(ring_or_path(graph, result[0].front()));
  const auto negative = std::ranges::find(links, -1, &Link::sign);
  if (negative != links.end()) {
    result.push_back(ring_or_path(graph, static_cast<std::uint32_t>(negative - links.begin())));
  }
  return result;
}

}  // namespace meron::detail
