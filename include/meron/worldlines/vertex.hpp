/// @file
/// One event on the world lines: a bond, or a site's time boundary.
#pragma once

#include <array>
#include <cstdint>

#include "meron/lattice/geometry.hpp"
#include "meron/worldlines/time_axis.hpp"

namespace meron {

/// Site i's time boundary is vertex i; the bonds follow.
using VertexId = std::uint32_t;

/// The most kinds of bond in one bond set.
inline constexpr unsigned max_bond_kinds = 16;

/// Arrays are indexed by side: 0 for the site `a` of the link, 1 for its `b`. On a bipartite graph
/// that is the sublattice. A time boundary or a site bond has the same site twice and uses
/// Graph::side.
///
/// A stretch of world line is named by the vertex at its lower end and its side.
struct alignas(32) Vertex {
  std::array<VertexId, 2> above{};
  std::array<VertexId, 2> below{};
  std::array<Site, 2> site{};
  Tick tick = 0;  ///< 0 for a time boundary only.
  /// From the lowest bit: two occupations, two marks for tracers, the kind (4) and the link (24).
  std::uint32_t bits = 0;

  [[nodiscard]] bool is_boundary() const { return tick == 0; }
  [[nodiscard]] bool is_plaquette() const { return site[0] != site[1]; }
  [[nodiscard]] std::uint32_t link() const { return bits >> 8; }
  [[nodiscard]] unsigned kind() const { return (bits >> 4) & 15; }

  /// The stretch above the vertex; occupied means q = +1.
  [[nodiscard]] bool occupied(unsigned side) const { return ((bits >> side) & 1) != 0; }
  void flip(unsigned side) { bits ^= 1U << side; }
  void set_occupied(unsigned side, bool value) {
    bits = (bits & ~(1U << side)) | (static_cast<unsigned>(value) << side);
  }

  /// Scratch for tracers, which leave all marks clear.
  [[nodiscard]] bool marked(unsigned side) const { return ((bits >> side) & 4) != 0; }
  void toggle_mark(unsigned side) { bits ^= 4U << side; }
};

namespace detail {

/// Whether a site has the same side at all its vertices, as on a bipartite graph. Code that knows
/// this saves a comparison in each step along a world line.
enum class Sides : std::uint8_t { fixed, any };

}  // namespace detail

/// A place for a new plaquette bond: a tick that is free on both sites of the link.
struct Gap {
  std::uint32_t link;
  Tick tick;
  std::array<VertexId, 2> below;
};

}  // namespace meron
