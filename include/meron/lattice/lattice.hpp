/// @file
/// A graph that carries its dimension in its type.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

#include "meron/lattice/graph.hpp"

namespace meron {

/// The `Dim` of a lattice whose dimension is known only at run time, or that has none.
inline constexpr int any_dimension = -1;

/// A lattice in `Dim` dimensions.
template <int Dim = any_dimension>
class Lattice : public Graph {
  static_assert(Dim == any_dimension || (Dim >= 1 && Dim <= max_axes),
                "meron: a lattice has 1 to max_axes dimensions, or any_dimension");

 public:
  static constexpr int dimension = Dim;

  explicit Lattice(Graph graph) : Graph(std::move(graph)) {
    const auto axes = static_cast<int>(geometry().extents.size());
    if (Dim != any_dimension && axes != 0 && axes != Dim) {
      detail::refuse("a geometry with ", axes, " axes is no Lattice<", Dim, ">; use Lattice<", axes,
                     ">");
    }
  }
  explicit Lattice(GraphDescription description) : Lattice(Graph(std::move(description))) {}
};

/// What a Simulator takes as its lattice: a type that names its dimension and converts to a Graph.
/// Whether that has sublattices is known only at run time: see Graph::bipartite.
template <class T>
concept BipartiteLattice = std::convertible_to<const T&, Graph> && requires {
  { T::dimension } -> std::convertible_to<int>;
};

namespace detail {

inline std::size_t sites_named_by(const std::vector<Link>& links) {
  std::size_t sites = 0;
  for (const Link& link : links) sites = std::max(sites, std::size_t{std::max(link.a, link.b)} + 1);
  return sites;
}

}  // namespace detail

}  // namespace meron
