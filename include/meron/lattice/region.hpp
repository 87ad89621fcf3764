/// @file
/// A part of a lattice.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>
#include <vector>

#include "meron/lattice/graph.hpp"

namespace meron {

/// Some sites of a lattice. `all`, `half` and `box` fit lattices of any size, and diluted ones.
class Region {
 public:
  Region(std::initializer_list<Site> sites) : sites_(sites) {}
  // NOLINTNEXTLINE(google-explicit-constructor): a list of sites is a region
  Region(std::vector<Site> sites) : sites_(std::move(sites)) {}

  static Region all() { return {Shape::all, {}}; }
  /// The lower half of the longest axis, or of the last among equals, rounded down. On a lattice
  /// without cells, the lower half of the sites' numbers.
  static Region half() { return {Shape::half, {}}; }
  /// So many cells along each axis, from the origin.
  static Region box(std::vector<int> cells) { return {Shape::box, std::move(cells)}; }

  /// In rising order.
  /// @throws InputError if the region does not fit the lattice.
  [[nodiscard]] std::vector<Site> sites(const Graph& graph) const {
    if (shape_ == Shape::list) return checked_list(graph);
    const Geometry& geometry = graph.geometry();
    const bool has_cells = !geometry.extents.empty() && !geometry.positions.empty();
    std::vector<int> cells = cells_;
    if (shape_ == Shape::box) check_box(has_cells ? geometry.extents : std::vector<int>{});
    if (shape_ == Shape::half && has_cells) {
      cells = geometry.extents;
      *std::max_element(cells.rbegin(), cells.rend()) /= 2;
    }
    const Site end = shape_ == Shape::half && !has_cells ? graph.sites() / 2 : graph.sites();
    std::vector<Site> found;
    for (Site site = 0; site < end; ++site) {
      if (cells.empty() || lies_in(cells, geometry, site)) found.push_back(site);
    }
    return found;
  }

 private:
  enum class Shape : std::uint8_t { list, all, half, box };

  Region(Shape shape, std::vector<int> cells) : shape_(shape), cells_(std::move(cells)) {}

  static bool lies_in(const std::vector<int>& box, const Geometry& geometry, Site site) {
    auto cell = static_cast<int>(geometry.positions[site].cell);
    for (std::size_t axis = 0; axis < box.size(); cell /= geometry.extents[axis++]) {
      if (cell % geometry.extents[axis] >= box[axis]) return false;
    }
    return true;
  }

  [[nodiscard]] std::vector<Site> checked_list(const Graph& graph) const {
    std::vector<Site> sorted = sites_;
    std::ranges::sort(sorted);
    if (sorted.empty()) detail::refuse("the region is empty; give at least one site");
    if (sorted.back() >= graph.sites()) {
      detail::refuse("the region has the site ", sorted.back(),
                     ", which the lattice lacks; give sites from 0 to ", graph.sites() - 1);
    }
    if (const auto twin = std::ranges::adjacent_find(sorted); twin != sorted.end()) {
      detail::refuse("the region has the site ", *twin, " twice; give each site once");
    }
    return sorted;
  }

  void check_box(const std::vector<int>& extents) const {
    if (extents.empty()) {
      detail::refuse("region = ", detail::size_text(cells_),
                     " is a box of cells, which this lattice lacks; give a list of sites");
    }
    const auto fits = [](int cells, int extent) { return cells >= 1 && cells <= extent; };
    if (std::ranges::equal(cells_, extents, fits)) return;
    detail::refuse("region = ", detail::size_text(cells_),
                   " does not fit into size = ", detail::size_text(extents),
                   "; give from one cell to the extent for each axis");
  }

  Shape shape_ = Shape::list;
  std::vector<Site> sites_;
  std::vector<int> cells_;
};

}  // namespace meron
