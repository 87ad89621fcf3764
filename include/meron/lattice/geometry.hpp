/// @file
/// Where the sites of a lattice are. Only correlations and windings need to know.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "meron/support/error.hpp"

namespace meron {

using Site = std::uint32_t;

/// The most axes that a lattice can have.
inline constexpr int max_axes = 8;

enum class Boundary : std::uint8_t { periodic, antiperiodic, open };

/// The spelling of each Boundary, in the order of their declaration.
inline constexpr std::array<std::string_view, 3> boundary_names{"periodic", "antiperiodic", "open"};

/// A grid of unit cells. A bare list of links has no `extents`.
struct Geometry {
  /// Where a site lies: its cell, numbered with the first axis fastest, and its place in the cell.
  struct Position {
    std::uint32_t cell = 0;
    std::uint32_t basis = 0;
  };

  std::vector<int> extents{};                       ///< Cells along each axis.
  std::vector<Boundary> boundaries{};               ///< One per axis.
  std::vector<std::vector<double>> cell_vectors{};  ///< Cartesian, one per axis.
  std::vector<std::vector<double>> basis{};         ///< Cartesian, one per site of the cell.
  std::vector<Position> positions{};                ///< One per site.
};

namespace detail {

/// Extents as the driver spells them: 16x16.
inline std::string size_text(const std::vector<int>& extents) {
  std::string text;
  for (const int extent : extents) text += concat(text.empty() ? "" : "x", extent);
  return text;
}

}  // namespace detail
}  // namespace meron
