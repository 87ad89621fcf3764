/// @file
/// The honeycomb lattice.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numbers>
#include <utility>
#include <vector>

#include "meron/lattice/hypercubic.hpp"

namespace meron {

struct HoneycombOptions {
  /// One for both axes, or one each.
  std::vector<Boundary> boundary{Boundary::periodic};
};

/// A honeycomb lattice of `extents` = {L₁, L₂} cells, with links of length 1 and the cell vectors
/// (√3, 0) and (√3/2, 3/2). Cell c = x + L₁ y holds the even site 2c and the odd site 2c + 1, which
/// is linked to the even sites of the cells (x, y), (x + 1, y) and (x, y + 1). These three
/// directions are the Trotter layers and the types of the links. Any extent is bipartite, and a
/// closed extent of 1 keeps its links.
inline Lattice<2> honeycomb(const std::vector<int>& extents, const HoneycombOptions& options = {}) {
  if (extents.size() != 2) {
    detail::refuse("size = ", detail::clipped(detail::size_text(extents)),
                   " does not fit the honeycomb lattice; give two extents, such as 6x6");
  }
  constexpr double root3 = std::numbers::sqrt3;
  GraphDescription graph{
      .trotter_layers = 3,
      .geometry = {.extents = extents,
                   .boundaries = detail::checked_boundaries(extents, options.boundary, 3),
                   .cell_vectors = {{root3, 0}, {root3 / 2, 1.5}},
                   .basis = {{0, 0}, {root3 / 2, 0.5}}}};
  const auto cells = static_cast<std::uint32_t>(extents[0] * extents[1]);
  graph.sites = 2 * std::size_t{cells};
  for (std::uint32_t cell = 0; cell < cells; ++cell) {
    for (const std::uint32_t basis : {0U, 1U}) {
      graph.geometry.positions.push_back({cell, basis});
      graph.sublattice.push_back(static_cast<std::uint8_t>(basis));
    }
    const Site odd = (2 * cell) + 1;
    graph.links.push_back({.a = odd, .b = 2 * cell, .trotter_layer = 0});
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const auto extent = static_cast<std::uint32_t>(extents[axis]);
      const auto stride = static_cast<std::uint32_t>(axis == 0 ? 1 : extents[0]);
      const std::uint32_t x = cell / stride % extent;
      const Boundary boundary = graph.geometry.boundaries[axis];
      const bool wraps = x + 1 == extent;
      if (wraps && boundary == Boundary::open) continue;
      Link link{.a = odd,
                .b = 2 * (wraps ? cell - (x * stride) : cell + stride),
                .sign = wraps && boundary == Boundary::antiperiodic ? -1 : 1,
                .trotter_layer = static_cast<int>(axis) + 1,
                .type = static_cast<int>(axis) + 1};
      link.crossing[axis] = wraps ? 1 : 0;
      graph.links.push_back(link);
    }
  }
  return Lattice<2>(std::move(graph));
}

}  // namespace meron
