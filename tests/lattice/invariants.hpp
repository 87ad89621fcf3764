// What every Graph must satisfy, and measures of a lattice's shape.
#pragma once

#include <cmath>
#include <cstddef>
#include <set>
#include <utility>
#include <vector>

#include "meron/lattice/graph.hpp"
#include "support/catch.hpp"

namespace lattice_checks {

inline void check_invariants(const meron::Graph& graph) {
  std::set<std::pair<meron::Site, int>> taken;
  for (const meron::Link& link : graph.links()) {
    REQUIRE((graph.side(link.a) == 0 && graph.side(link.b) == unsigned{graph.bipartite()}));
    REQUIRE((link.trotter_layer >= 0 && link.trotter_layer < graph.trotter_layers()));
    REQUIRE(taken.emplace(link.a, link.trotter_layer).second);
    REQUIRE(taken.emplace(link.b, link.trotter_layer).second);
  }
  std::set<std::pair<meron::Site, std::size_t>> ends;
  for (meron::Site site = 0; site < graph.sites(); ++site) {
    for (const auto [other, index] : graph.neighbours(site)) {
      const meron::Link& link = graph.links()[index];
      REQUIRE(std::set{link.a, link.b} == std::set{site, other});
      REQUIRE(ends.emplace(site, index).second);
    }
  }
  REQUIRE(ends.size() == 2 * graph.links().size());
}

// The Cartesian length of a link, which tests the positions and the crossings together.
inline double length_of(const meron::Graph& graph, const meron::Link& link) {
  const meron::Geometry& geometry = graph.geometry();
  const auto from = geometry.positions.at(link.a);
  const auto to = geometry.positions.at(link.b);
  double square = 0;
  for (std::size_t k = 0; k < geometry.basis.front().size(); ++k) {
    double r = geometry.basis.at(to.basis).at(k) - geometry.basis.at(from.basis).at(k);
    int stride = 1;
    for (std::size_t axis = 0; axis < geometry.extents.size(); ++axis) {
      const int extent = geometry.extents[axis];
      const int cells = (static_cast<int>(to.cell) / stride % extent) -
                        (static_cast<int>(from.cell) / stride % extent);
      r += (cells + (link.crossing[axis] * extent)) * geometry.cell_vectors[axis].at(k);
      stride *= extent;
    }
    square += r * r;
  }
  return std::sqrt(square);
}

inline void check_unit_links(const meron::Graph& graph) {
  check_invariants(graph);
  for (const meron::Link& link : graph.links()) REQUIRE(length_of(graph, link) == Approx(1));
}

inline std::multiset<meron::Site> neighbours_of(const meron::Graph& graph, meron::Site site) {
  std::multiset<meron::Site> sites;
  for (const meron::Neighbour& neighbour : graph.neighbours(site)) sites.insert(neighbour.site);
  return sites;
}

using Sites = std::multiset<meron::Site>;

}  // namespace lattice_checks
