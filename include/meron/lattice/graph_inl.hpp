/// @file
/// Checks a GraphDescription, and completes it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "meron/lattice/colouring.hpp"
#include "meron/lattice/graph.hpp"
#include "meron/lattice/taken_layers.hpp"

namespace meron {

struct Graph::Builder : Data {
  void check() const {
    const std::size_t sites = description.sites;
    if (sites == 0 || std::max(sites, description.links.size()) > max_lattice_size) {
      detail::refuse("a lattice of ", sites, " sites and ", description.links.size(),
                     " links is not allowed; use 1 to ", max_lattice_size, " of each");
    }
    for (const std::size_t entries :
         {description.sublattice.size(), description.geometry.positions.size()}) {
      if (entries != 0 && entries != sites) {
        detail::refuse("the sublattices or positions of the lattice have ", entries,
                       " entries; give one for each of the ", sites, " sites, or none");
      }
    }
    for (const int side : description.sublattice) {
      if (side > 1) detail::refuse("sublattice = ", side, " is not allowed; give 0 or 1");
    }
    double cells = 1;
    for (const int extent : description.geometry.extents) {
      cells *= extent;
      if (extent > 0 && cells <= max_lattice_size) continue;
      detail::refuse("the extent ", extent, " is not allowed; give positive extents with at most ",
                     max_lattice_size, " cells in all");
    }
    for (const Link& link : description.links) check(link);
  }

  void check(const Link& link) const {
    const auto refuse = [&](const auto&... why) {
      detail::refuse("link ", link.a, " - ", link.b, why...);
    };
    if (std::max(link.a, link.b) >= description.sites) {
      refuse(" names a missing site; number the sites from 0 to ", description.sites - 1);
    }
    if (link.a == link.b) refuse(" joins a site to itself; remove it");
    if (link.sign != 1 && link.sign != -1) refuse(" has sign ", link.sign, "; use 1 or -1");
    if (link.type < 0 || link.type >= max_link_types) {
      refuse(" has type ", link.type, "; use 0 to ", max_link_types - 1);
    }
    if (!std::isfinite(link.coupling) || link.coupling < 0) {
      refuse(" has coupling ", link.coupling, "; give a finite number, 0 or above");
    }
  }

  void connect() {
    first.assign(description.sites + 1, 0);
    for (const Link& link : description.links) {
      ++first[link.a + 1];
      ++first[link.b + 1];
    }
    for (std::size_t site = 0; site < description.sites; ++site) first[site + 1] += first[site];
    all_neighbours.resize(first.back());
    std::vector<std::uint32_t> filled = first;
    std::uint32_t index = 0;
    for (const Link& link : description.links) {
      all_neighbours[filled[link.a]++] = {link.b, index};
      all_neighbours[filled[link.b]++] = {link.a, index};
      ++index;
    }
  }

  void orient() {
    auto& side = description.sublattice;
    if (side.empty() && description.bipartite) {
      side = detail::two_colour(*this, [](const Link&) { return true; }).colours;
    }
    description.bipartite = !side.empty();
    sides = side;
    sides.resize(description.sites);
    if (!description.bipartite) return;
    for (Link& link : description.links) {
      if (side[link.a] + side[link.b] != 1) {
        detail::refuse("link ", link.a, " - ", link.b, " does not join sublattices 0 and 1; ",
                       "correct the sublattices or leave them out");
      }
      if (side[link.a] == 0) continue;
      std::swap(link.a, link.b);
      for (auto& crossing : link.crossing) crossing = static_cast<std::int8_t>(-crossing);
    }
  }

  /// Gives each link without a layer the first one that is free at both its sites.
  void assign_layers() {
    detail::TakenLayers taken(description.sites);
    for (const Link& link : description.links) {
      if (link.trotter_layer < 0 || taken.take(link.a, link.b, link.trotter_layer)) continue;
      detail::refuse("link ", link.a, " - ", link.b, " shares a site with another link of ",
                     "layer ", link.trotter_layer, "; change the layer or leave it out");
    }
    description.trotter_layers = std::max(description.trotter_layers, 1);
    for (Link& link : description.links) {
      if (link.trotter_layer < 0) link.trotter_layer = taken.take_first_free(link.a, link.b);
      description.trotter_layers = std::max(description.trotter_layers, link.trotter_layer + 1);
    }
  }
};

MERON_INLINE Graph::Graph(GraphDescription description) {
  auto data = std::make_shared<Builder>();
  data->description = std::move(description);
  data->check();
  data->connect();
  data->orient();
  data->assign_layers();
  data_ = std::move(data);
}

MERON_INLINE void Graph::refuse_sublattice() const {
  detail::refuse("the lattice has no sublattices, since ", why_not_bipartite(),
                 "; leave out what is staggered");
}

MERON_INLINE std::string Graph::why_not_bipartite() const {
  const auto cycle = detail::two_colour(*this, [](const Link&) { return true; }).cycle;
  if (cycle.empty()) return "it is derived from one with cycles of odd length";
  std::string text =
      detail::concat(detail::cycle_text(cycle), " has an odd number of links, ", cycle.size());
  const auto inner = [](const Link& link) {
    return link.crosses() ? std::nullopt : std::optional(true);
  };
  const auto odd = [](int extent) { return extent % 2 != 0; };
  if (std::ranges::any_of(geometry().extents, odd) &&
      detail::two_colour(*this, inner).cycle.empty()) {
    text += detail::concat(" (size = ", detail::size_text(geometry().extents),
                           " would have no such cycle with even extents or an open boundary)");
  }
  return text;
}

}  // namespace meron
