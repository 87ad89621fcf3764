/// @file
/// The honeycomb, triangular, kagome and Lieb lattices.
///
/// All have `extents` = {L₁, L₂} cells and links of length 1. Site s of the cell (x, y) has the
/// number s + n (x + L₁ y), with n sites in a cell. A link's type is its direction. A closed extent
/// of 1 keeps its links, but for those from a site to itself.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/lattice/hypercubic.hpp"

namespace meron {

struct PlanarOptions {
  /// One for both axes, or one each.
  std::vector<Boundary> boundary{Boundary::periodic};
};
using HoneycombOptions = PlanarOptions;

namespace detail {

/// From a site of each cell to a site of the cell that is `shift` further on.
struct CellLink {
  Site from;
  Site to;
  std::array<int, 2> shift;
  int type;
};

struct UnitCell {
  std::vector<std::vector<double>> vectors;
  std::vector<std::vector<double>> basis;
  std::vector<CellLink> links;
};

/// Empty if it would leave an open lattice, or join a site to itself.
inline std::optional<Link> placed(const CellLink& pattern, Site cell, const Geometry& geometry) {
  Link link{.type = pattern.type};
  int target = 0;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const int extent = geometry.extents[axis];
    const int stride = axis == 0 ? 1 : geometry.extents[0];
    const int x = (static_cast<int>(cell) / stride % extent) + pattern.shift[axis];
    const int crossing = int{x >= extent} - int{x < 0};
    if (crossing != 0 && geometry.boundaries[axis] == Boundary::open) return {};
    if (crossing != 0 && geometry.boundaries[axis] == Boundary::antiperiodic) link.sign *= -1;
    link.crossing[axis] = static_cast<std::int8_t>(crossing);
    target += (x - (crossing * extent)) * stride;
  }
  const auto sites = static_cast<Site>(geometry.basis.size());
  link.a = (sites * cell) + pattern.from;
  link.b = (sites * static_cast<Site>(target)) + pattern.to;
  return link.a != link.b ? std::optional(link) : std::nullopt;
}

/// With several sites in a cell, each of the cell's links is a Trotter layer.
inline Lattice<2> tiled(std::string_view name, const UnitCell& unit,
                        const std::vector<int>& extents, const PlanarOptions& options) {
  if (extents.size() != 2) {
    refuse("size = ", clipped(size_text(extents)), " does not fit the ", name,
           " lattice; give two extents, such as 6x6");
  }
  const bool layered = unit.basis.size() > 1;
  GraphDescription graph{
      .trotter_layers = layered ? static_cast<int>(unit.links.size()) : 0,
      .geometry = {.extents = extents,
                   .boundaries = checked_boundaries(extents, options.boundary, unit.links.size()),
                   .cell_vectors = unit.vectors,
                   .basis = unit.basis}};
  const auto cells = static_cast<Site>(extents[0] * extents[1]);
  graph.sites = unit.basis.size() * cells;
  for (Site cell = 0; cell < cells; ++cell) {
    for (Site place = 0; place < unit.basis.size(); ++place) {
      graph.geometry.positions.push_back({cell, place});
    }
    for (std::size_t k = 0; k < unit.links.size(); ++k) {
      std::optional<Link> link = placed(unit.links[k], cell, graph.geometry);
      if (!link) continue;
      if (layered) link->trotter_layer = static_cast<int>(k);
      graph.links.push_back(*link);
    }
  }
  return Lattice<2>(std::move(graph));
}

}  // namespace detail

/// The cell vectors are (√3, 0) and (√3/2, 3/2). A cell holds an even site and an odd one, which is
/// linked to the even sites of the cells (x, y), (x + 1, y) and (x, y + 1). Any extent is
/// bipartite.
inline Lattice<2> honeycomb(const std::vector<int>& extents, const PlanarOptions& options = {}) {
  constexpr double root3 = std::numbers::sqrt3;
  return detail::tiled("honeycomb",
                       {.vectors = {{root3, 0}, {root3 / 2, 1.5}},
                        .basis = {{0, 0}, {root3 / 2, 0.5}},
                        .links = {{1, 0, {0, 0}, 0}, {1, 0, {1, 0}, 1}, {1, 0, {0, 1}, 2}}},
                       extents, options);
}

/// The cell vectors are (1, 0) and (1/2, √3/2). The links of the types 0, 1 and 2 lead from (x, y)
/// to (x + 1, y), (x, y + 1) and (x - 1, y + 1). It is not bipartite.
inline Lattice<2> triangular(const std::vector<int>& extents, const PlanarOptions& options = {}) {
  return detail::tiled("triangular",
                       {.vectors = {{1, 0}, {0.5, std::numbers::sqrt3 / 2}},
                        .basis = {{0, 0}},
                        .links = {{0, 0, {1, 0}, 0}, {0, 0, {0, 1}, 1}, {0, 0, {-1, 1}, 2}}},
                       extents, options);
}

/// The cell vectors are (2, 0) and (1, √3). A cell holds a triangle: its corner, and the middles of
/// the two vectors. The directions are those of `triangular`. It is not bipartite.
inline Lattice<2> kagome(const std::vector<int>& extents, const PlanarOptions& options = {}) {
  constexpr double root3 = std::numbers::sqrt3;
  return detail::tiled("kagome",
                       {.vectors = {{2, 0}, {1, root3}},
                        .basis = {{0, 0}, {1, 0}, {0.5, root3 / 2}},
                        .links = {{0, 1, {0, 0}, 0},
                                  {0, 2, {0, 0}, 1},
                                  {1, 2, {0, 0}, 2},
                                  {1, 0, {1, 0}, 0},
                                  {2, 0, {0, 1}, 1},
                                  {2, 1, {-1, 1}, 2}}},
                       extents, options);
}

/// A square lattice with a site on each link. The cell vectors are (2, 0) and (0, 2). A cell holds
/// its corner, which is even, and the middles of the two vectors. Any extent is bipartite.
inline Lattice<2> lieb(const std::vector<int>& extents, const PlanarOptions& options = {}) {
  return detail::tiled(
      "Lieb",
      {.vectors = {{2, 0}, {0, 2}},
       .basis = {{0, 0}, {1, 0}, {0, 1}},
       .links = {{0, 1, {0, 0}, 0}, {0, 2, {0, 0}, 1}, {1, 0, {1, 0}, 0}, {2, 0, {0, 1}, 1}}},
      extents, options);
}

}  // namespace meron
