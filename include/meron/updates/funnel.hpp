/// @file
/// A weight that draws a worm's head towards its tail.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "meron/lattice/graph.hpp"

namespace meron::detail {

/// The pair susceptibility is the time for which a worm is open per worm. A free head crosses the
/// lattice long before it finds its tail, so that ratio is noisy. Sampling the distance r with the
/// further weight w = (1 + r/r₀)^(1-d) spends equal time at each distance, and estimators divide by
/// w. Any w is exact; w = 1 where the lattice has fewer than two long axes or no geometry.
class Funnel {
 public:
  /// ln w falls by this much per level.
  static constexpr double level_step = 0.125;

  /// The levels of all sites for one tail, whose own is 0.
  struct Levels {
    const std::uint8_t* by_offset;
    const std::uint32_t* offsets;

    [[nodiscard]] int operator[](Site site) const { return by_offset[offsets[site]]; }
  };

  explicit Funnel(const Graph& graph) : offsets_(graph.sites()) {
    const Geometry& geometry = graph.geometry();
    std::vector<Axis> axes;
    std::uint32_t cell_stride = 1;
    std::uint32_t entries = 1;
    for (std::size_t k = 0; k < geometry.extents.size(); ++k) {
      const auto extent = static_cast<std::uint32_t>(geometry.extents[k]);
      const bool open = k < geometry.boundaries.size() && geometry.boundaries[k] == Boundary::open;
      if (extent >= shortest_axis && axes.size() < 3) {
        axes.push_back({extent, cell_stride, entries, open});
        origin_ += (extent - 1) * entries;
        entries *= (2 * extent) - 1;
      }
      cell_stride *= extent;
    }
    if (axes.size() < 2 || geometry.positions.empty()) {
      origin_ = 0;
      return;
    }
    for (Site site = 0; site < graph.sites(); ++site) {
      for (const Axis& axis : axes) {
        offsets_[site] +=
            geometry.positions[site].cell / axis.cell_stride % axis.extent * axis.stride;
      }
    }
    levels_.resize(entries);
    for (std::uint32_t entry = 0; entry < entries; ++entry) levels_[entry] = level_at(axes, entry);
    for (std::size_t level = 0; level < inverse_weights_.size(); ++level) {
      inverse_weights_[level] = std::exp(level_step * static_cast<double>(level));
    }
  }

  [[nodiscard]] Levels around(Site tail) const {
    return {&levels_[origin_ - offsets_[tail]], offsets_.data()};
  }
  [[nodiscard]] double inverse_weight(int level) const {
    return inverse_weights_[static_cast<std::size_t>(level)];
  }

 private:
  static constexpr std::uint32_t shortest_axis = 12;
  static constexpr double core_radius = 1.5;  // r₀

  /// The table has one entry for each displacement from 1 - extent to extent - 1.
  struct Axis {
    std::uint32_t extent;
    std::uint32_t cell_stride;
    std::uint32_t stride;
    bool open;
  };

  static std::uint8_t level_at(const std::vector<Axis>& axes, std::uint32_t entry) {
    double square = 0;
    for (const Axis& axis : axes) {
      const double extent = axis.extent;
      double x = std::abs((entry / axis.stride % ((2 * axis.extent) - 1)) - (extent - 1));
      if (!axis.open) x = std::min(x, extent - x);
      square += x * x;
    }
    const double depth =
        static_cast<double>(axes.size() - 1) * std::log1p(std::sqrt(square) / core_radius);
    return static_cast<std::uint8_t>(std::min(depth / level_step, 255.0));
  }

  std::uint32_t origin_ = 0;
  std::vector<std::uint32_t> offsets_;
  std::vector<std::uint8_t> levels_{0};
  std::array<double, 256> inverse_weights_{1};
};

}  // namespace meron::detail
