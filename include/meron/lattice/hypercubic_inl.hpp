/// @file
/// Checks the size of a hypercubic lattice, and lays its links.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/lattice/hypercubic.hpp"

namespace meron {

namespace detail {

MERON_INLINE std::vector<Boundary> checked_boundaries(const std::vector<int>& extents,
                                                      std::vector<Boundary> boundary,
                                                      std::size_t links_per_cell) {
  const std::string size = "size = " + clipped(size_text(extents), 100);
  if (extents.empty() || extents.size() > max_axes) {
    refuse(size, " has ", extents.size(), " axes; give 1 to ", max_axes);
  }
  if (boundary.size() == 1) boundary.assign(extents.size(), Boundary{boundary.front()});
  if (boundary.size() != extents.size()) {
    refuse("boundary has ", boundary.size(), " entries but ", size, " has ", extents.size(),
           " axes; give one for all axes or one for each");
  }
  auto links = static_cast<double>(links_per_cell);
  for (const int extent : extents) {
    if (extent < 1) refuse(size, " has the extent ", extent, "; each must be at least 1");
    links *= extent;
  }
  if (links > static_cast<double>(max_lattice_size)) {
    refuse(size, " has more than the limit of ", max_lattice_size, " links; use a smaller lattice");
  }
  return boundary;
}

inline Geometry hypercubic_geometry(const std::vector<int>& extents,
                                    const std::vector<Boundary>& boundary) {
  const std::size_t axes = extents.size();
  Geometry geometry{.extents = extents, .boundaries = checked_boundaries(extents, boundary, axes)};
  geometry.basis.assign(1, std::vector<double>(axes));
  geometry.cell_vectors.assign(axes, std::vector<double>(axes));
  std::uint32_t cells = 1;
  for (std::size_t axis = 0; axis < axes; ++axis) {
    geometry.cell_vectors[axis][axis] = 1;
    cells *= static_cast<std::uint32_t>(extents[axis]);
  }
  geometry.positions.resize(cells);
  for (std::uint32_t cell = 0; cell < cells; ++cell) geometry.positions[cell].cell = cell;
  return geometry;
}

/// One coupling per axis.
inline std::vector<double> checked_couplings(const std::vector<int>& extents,
                                             const HypercubicOptions& options) {
  const auto require_coupling = [](std::string_view name, double coupling) {
    if (std::isfinite(coupling) && coupling >= 0) return;
    refuse(name, " = ", coupling, " is not allowed; give a finite number, 0 or above");
  };
  if (options.dimer_coupling) {
    require_coupling("dimer-coupling", *options.dimer_coupling);
    if (extents.front() < 2) {
      refuse("dimer-coupling = ", *options.dimer_coupling,
             " finds no link along x in size = ", size_text(extents),
             "; make the first extent at least 2");
    }
  }
  std::vector<double> couplings = options.couplings;
  if (couplings.empty()) couplings.assign(extents.size(), 1);
  if (couplings.size() != extents.size()) {
    refuse("couplings has ", couplings.size(), " entries but size = ", size_text(extents), " has ",
           extents.size(), " axes; give one for each, with a decimal point");
  }
  for (const double coupling : couplings) require_coupling("couplings", coupling);
  return couplings;
}

}  // namespace detail

MERON_INLINE Lattice<> hypercubic(const std::vector<int>& extents,
                                  const HypercubicOptions& options) {
  const auto axes = static_cast<int>(extents.size());
  GraphDescription graph{.trotter_layers = 2 * axes,
                         .geometry = detail::hypercubic_geometry(extents, options.boundary)};
  const std::vector<double> couplings = detail::checked_couplings(extents, options);
  graph.sites = graph.geometry.positions.size();
  for (std::size_t axis = 0; axis < extents.size(); ++axis) {
    const bool closed = extents[axis] > 1 && graph.geometry.boundaries[axis] != Boundary::open;
    if (closed && extents[axis] % 2 != 0) graph.bipartite = false;
  }
  graph.links.reserve(graph.sites * extents.size());
  for (Site site = 0; site < graph.sites; ++site) {
    const std::size_t first_link = graph.links.size();
    Site stride = 1;
    Site coordinate_sum = 0;
    for (std::size_t axis = 0; axis < extents.size(); ++axis) {
      const auto extent = static_cast<Site>(extents[axis]);
      const Site x = site / stride % extent;
      const Boundary boundary = graph.geometry.boundaries[axis];
      const bool wraps = x + 1 == extent;
      if (extent > 1 && (!wraps || boundary != Boundary::open)) {
        const bool flux = options.pi_flux && coordinate_sum % 2 != 0;
        const bool twist = wraps && boundary == Boundary::antiperiodic;
        const bool dimer = options.dimer_coupling && axis == 0 && x % 2 == 0;
        Link link{.a = site,
                  .b = wraps ? site - (x * stride) : site + stride,
                  .coupling = dimer ? *options.dimer_coupling : couplings[axis],
                  .sign = flux != twist ? -1 : 1,
                  .type = static_cast<int>(axis)};
        link.crossing[axis] = wraps ? 1 : 0;
        graph.links.push_back(link);
      }
      coordinate_sum += x;
      stride *= extent;
    }
    if (!graph.bipartite) continue;
    graph.sublattice.push_back(coordinate_sum % 2);
    for (Link& link : std::span(graph.links).subspan(first_link)) {
      link.trotter_layer = link.type + (graph.sublattice.back() * axes);
    }
  }
  return Lattice<>(std::move(graph));
}

}  // namespace meron
