/// @file
/// Two coupled copies of a lattice.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "meron/lattice/lattice.hpp"

namespace meron {
namespace detail {

/// The same cells with twice the basis. The copy lies at 1 along a new Cartesian axis.
inline Geometry stacked(Geometry geometry) {
  for (auto& vector : geometry.cell_vectors) vector.push_back(0);
  for (auto& vector : geometry.basis) vector.push_back(0);
  const Geometry lower = geometry;
  for (std::vector<double> vector : lower.basis) {
    vector.back() = 1;
    geometry.basis.push_back(std::move(vector));
  }
  for (const auto [cell, basis] : lower.positions) {
    geometry.positions.push_back({cell, basis + static_cast<std::uint32_t>(lower.basis.size())});
  }
  return geometry;
}

}  // namespace detail

/// Two copies of a lattice of V sites, with a link of the given coupling from each site i to its
/// copy V + i. These links follow those of both copies, with the next Trotter layer and type. The
/// axes and their boundaries stay the same, so the windings and the stiffness are those in the
/// plane.
template <int Dim>
Lattice<Dim> bilayer(const Lattice<Dim>& lattice, double interlayer_coupling = 1) {
  if (!std::isfinite(interlayer_coupling) || interlayer_coupling < 0) {
    detail::refuse("interlayer coupling = ", interlayer_coupling,
                   " is not allowed; give a finite number, 0 or above");
  }
  GraphDescription graph = lattice.description();
  graph.geometry = detail::stacked(std::move(graph.geometry));
  const Site sites = lattice.sites();
  graph.sites *= 2;
  auto rung_type = static_cast<int>(lattice.geometry().extents.size());
  for (Link link : lattice.links()) {
    rung_type = std::max(rung_type, link.type + 1);
    link.a += sites;
    link.b += sites;
    graph.links.push_back(link);
  }
  for (Site site = 0; site < sites; ++site) {
    if (graph.bipartite) graph.sublattice.push_back(lattice.sublattice(site) == 0 ? 1 : 0);
    graph.links.push_back({.a = site,
                           .b = sites + site,
                           .coupling = interlayer_coupling,
                           .trotter_layer = lattice.trotter_layers(),
                           .type = rung_type});
  }
  return Lattice<Dim>(std::move(graph));
}

}  // namespace meron
