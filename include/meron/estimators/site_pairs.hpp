/// @file
/// Sorts the ordered pairs of sites into classes of equal separation, and sums over them.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "meron/estimators/cell_axes.hpp"
#include "meron/estimators/cell_grid.hpp"
#include "meron/lattice/graph.hpp"

namespace meron::detail {

/// On a grid a class is a displacement of cells with the two places in the cell. On a bare graph it
/// is the number of links between the sites; two last classes hold the pairs that no path joins,
/// on one sublattice and on both. (i, j) and (j, i) always share a class.
///
/// It is a template only so that a program without correlations does not compile the FFT.
template <class Real = double>
class SitePairs {
 public:
  /// A bare graph costs V² in memory and in time per sweep.
  static constexpr std::size_t max_bare_sites = 4096;

  explicit SitePairs(const Graph& graph) : sites_(graph.sites()) {
    if (graph.geometry().extents.empty()) {
      classify_by_links(graph);
    } else {
      classify_by_displacement(graph.geometry());
    }
  }

  [[nodiscard]] std::size_t classes() const { return classes_; }
  [[nodiscard]] bool on_grid() const { return !places_.empty(); }

  [[nodiscard]] std::size_t class_of(Site i, Site j) const {
    if (!on_grid()) return links_between_[(i * sites_) + j];
    return class_at_[places_[j].as_target - places_[i].as_origin];
  }

  /// The class from place `from` of a cell to place `to` of the cell at `displacement`.
  [[nodiscard]] std::size_t class_of(const std::vector<int>& displacement, std::size_t from,
                                     std::size_t to) const {
    return class_in_padded_[(((from * basis_) + to) * padded_.size()) +
                            padded_.point(displacement)];
  }

  /// Adds f_i g_j to the sum of each pair's class, in O(V log V) on a grid.
  void add_products(std::span<const Real> f, std::span<const Real> g, std::span<Real> sums) const {
    constexpr std::size_t direct_up_to = 32;
    if (on_grid() && sites_ > direct_up_to) return add_by_transform(f, g, sums);
    for (Site i = 0; i < sites_; ++i) {
      if (f[i] == 0) continue;
      for (Site j = 0; j < sites_; ++j) sums[class_of(i, j)] += f[i] * g[j];
    }
  }

 private:
  struct Place {
    std::size_t in_padded;  // of the site, in `basis_` copies of the padded grid
    // The pair (i, j) is entry j.as_target - i.as_origin of `class_at_`, modulo 2⁶⁴.
    std::size_t as_origin;
    std::size_t as_target;
  };

  void classify_by_links(const Graph& graph) {
    if (sites_ > max_bare_sites) {
      refuse("correlations on a list of links are limited to ", max_bare_sites, " sites, not ",
             sites_, "; give the lattice a Geometry, or leave out the correlations");
    }
    constexpr std::uint16_t unreached = 0xffff;
    links_between_.assign(sites_ * sites_, unreached);
    std::uint16_t longest = 0;
    std::vector<Site> queue;
    for (Site origin = 0; origin < sites_; ++origin) {
      const auto row = std::span(links_between_).subspan(origin * sites_, sites_);
      row[origin] = 0;
      queue.assign(1, origin);
      for (std::size_t next = 0; next < queue.size(); ++next) {
        for (const Neighbour& neighbour : graph.neighbours(queue[next])) {
          if (row[neighbour.site] != unreached) continue;
          row[neighbour.site] = static_cast<std::uint16_t>(row[queue[next]] + 1);
          queue.push_back(neighbour.site);
        }
      }
      longest = std::max(longest, row[queue.back()]);
    }
    classes_ = longest + std::size_t{3};
    for (Site i = 0; i < sites_; ++i) {
      for (Site j = 0; j < sites_; ++j) {
        std::uint16_t& entry = links_between_[(i * sites_) + j];
        if (entry != unreached) continue;
        entry = static_cast<std::uint16_t>(longest + 1U + (graph.side(i) ^ graph.side(j)));
      }
    }
  }

  void classify_by_displacement(const Geometry& geometry) {
    require_complete(geometry);
    basis_ = geometry.basis.size();
    std::vector<int> padded = geometry.extents;
    std::vector<int> spans;  // of the differences 1 - L, ..., L - 1
    for (std::size_t axis = 0; axis < padded.size(); ++axis) {
      spans.push_back((2 * geometry.extents[axis]) - 1);
      if (geometry.boundaries[axis] != Boundary::open) continue;
      padded[axis] = static_cast<int>(std::bit_ceil(static_cast<unsigned>(spans.back())));
    }
    padded_ = CellGrid(padded);
    for (std::size_t point = 0; point < padded_.size(); ++point) {
      opposite_.push_back(padded_.point(padded_.coordinates(point), -1));
    }

    // Open axes leave displacements that no pair has. They all go to class 0, and add nothing.
    constexpr std::uint32_t unused = ~std::uint32_t{0};
    class_in_padded_.assign(basis_ * basis_ * padded_.size(), unused);
    const CellGrid differences(spans);
    for (std::size_t block = 0; block < basis_ * basis_; ++block) {
      const std::size_t reverse_block = (block % basis_ * basis_) + (block / basis_);
      for (std::size_t entry = 0; entry < differences.size(); ++entry) {
        std::vector<int> displacement = differences.coordinates(entry);
        for (std::size_t axis = 0; axis < spans.size(); ++axis)
          displacement[axis] -= spans[axis] / 2;
        const std::size_t point = padded_.point(displacement);
        std::uint32_t& found = class_in_padded_[(block * padded_.size()) + point];
        if (found == unused) {
          found = static_cast<std::uint32_t>(classes_++);
          class_in_padded_[(reverse_block * padded_.size()) + opposite_[point]] = found;
        }
        class_at_.push_back(found);
      }
    }
    std::ranges::replace(class_in_padded_, unused, 0U);

    const CellGrid cells(geometry.extents);
    const std::size_t block = differences.size();
    for (const auto [cell, basis] : geometry.positions) {
      const std::vector<int> x = cells.coordinates(cell);
      places_.push_back({.in_padded = (basis * padded_.size()) + padded_.point(x),
                         .as_origin = differences.point(x) - (basis * basis_ * block),
                         .as_target = differences.point(x) + (basis * block) + (block / 2)});
    }
  }

  /// With z = f + ig, the imaginary part of Σ_x z(x) z(x + d) is Σ (fg + gf), and its transform is
  /// Z(-k) Z(k). Both fields are scaled to unit norm, so that neither drowns in the other's
  /// rounding.
  void add_by_transform(std::span<const Real> f, std::span<const Real> g,
                        std::span<Real> sums) const {
    const Real f_norm = std::sqrt(std::inner_product(f.begin(), f.end(), f.begin(), Real{}));
    const Real g_norm = std::sqrt(std::inner_product(g.begin(), g.end(), g.begin(), Real{}));
    if (f_norm == 0 || g_norm == 0) return;
    const std::size_t size = padded_.size();
    std::vector<std::complex<Real>> z(basis_ * size);
    for (std::size_t site = 0; site < sites_; ++site) {
      z[places_[site].in_padded] += std::complex<Real>(f[site] / f_norm, g[site] / g_norm);
    }
    for (std::size_t place = 0; place < basis_; ++place) {
      padded_.transform(std::span(z).subspan(place * size, size));
    }
    std::vector<std::complex<Real>> product(size);
    for (std::size_t from = 0; from < basis_; ++from) {
      for (std::size_t to = from; to < basis_; ++to) {
        for (std::size_t k = 0; k < size; ++k) {  // k → -k makes the transform an inverse one
          product[k] = z[(from * size) + k] * z[(to * size) + opposite_[k]];
        }
        padded_.transform(std::span(product));
        const Real scale = f_norm * g_norm / static_cast<Real>(from == to ? 2 * size : size);
        for (std::size_t d = 0; d < size; ++d) {
          sums[class_in_padded_[(((from * basis_) + to) * size) + d]] += scale * product[d].imag();
        }
      }
    }
  }

  std::size_t sites_;
  std::size_t classes_ = 0;
  std::vector<std::uint16_t> links_between_;

  std::size_t basis_ = 0;
  CellGrid padded_;  // open axes are padded, so that no displacement wraps round
  std::vector<std::size_t> opposite_;
  std::vector<std::uint32_t> class_in_padded_;
  std::vector<std::uint32_t> class_at_;
  std::vector<Place> places_;
};

}  // namespace meron::detail
