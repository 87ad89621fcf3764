/// @file
/// The wave vectors at which the Green function is reported.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "meron/estimators/cell_axes.hpp"
#include "meron/estimators/winding.hpp"
#include "meron/statistics/estimate.hpp"
#include "meron/statistics/report.hpp"

namespace meron {

/// A choice among the wave vectors of a lattice. Without points it is a grid over the whole zone.
struct WaveVectors {
  /// Each is the phase from cell to cell along each axis, to three digits or more.
  std::vector<std::vector<double>> points{};
  /// Whether they are the corners of a path, which takes all wave vectors on the lines between.
  bool path = false;
};

namespace detail {

inline const char* option_name(const WaveVectors& waves) {
  return waves.path ? "wave-path" : "wave-vectors";
}

/// Lays out the columns `k_x`, `k_y`, ... of a choice. A path also has `path`, which is n at corner
/// n, counted from 0.
class WaveColumns {
 public:
  /// @throws InputError for a point that is no wave vector of the lattice.
  WaveColumns(CellAxes axes, const WaveVectors& waves) : axes_(std::move(axes)) {
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      columns_.push_back({"k_" + axis_name(axis), {}});
    }
    std::vector<Cell> modes;
    for (const std::vector<double>& point : waves.points) {
      modes.push_back(mode_of(point, option_name(waves)));
      if (!waves.path) modes.back() = folded(modes.back());
      if (!waves.path && std::ranges::count(modes, modes.back()) > 1) modes.pop_back();
    }
    if (waves.path) {
      add_path(modes);
    } else if (modes.empty()) {
      add_grid();
    } else {
      for (const Cell& mode : modes) add(mode);
    }
    for (const Cell& mode : modes) {
      for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
        text_ += concat(axis > 0 ? "," : "", axis == 0 && !text_.empty() ? " " : "",
                        with_digits(phase(axis, mode[axis]), 6));
      }
    }
  }

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  /// The points, however they were spelled. Empty for the grid.
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  [[nodiscard]] double offset(std::size_t axis) const { return axes_.antiperiodic(axis) ? 0.5 : 0; }
  [[nodiscard]] double phase(std::size_t axis, int mode) const {
    return std::numbers::pi * (2 * (mode + offset(axis)) / axes_.extent(axis));
  }

  [[nodiscard]] Cell folded(Cell mode) const {
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      mode[axis] = ((mode[axis] % axes_.extent(axis)) + axes_.extent(axis)) % axes_.extent(axis);
    }
    return mode;
  }

  [[nodiscard]] Cell mode_of(const std::vector<double>& point, const char* option) const {
    if (point.size() != axes_.size()) {
      refuse(option, " has a wave vector of length ", point.size(), ", but the lattice needs ",
             axes_.size(), "; give a phase for each axis, as in 0,0 pi,0 for two axes");
    }
    Cell mode{};
    for (std::size_t axis = 0; axis < point.size(); ++axis) {
      const double turns = point[axis] / (2 * std::numbers::pi);
      const std::string given = concat(option, " has k_", axis_name(axis), " = ");
      if (!(std::abs(turns) <= 2.001)) refuse(given, point[axis], "; give one from -4pi to 4pi");
      const int extent = axes_.extent(axis);
      mode[axis] = static_cast<int>(std::round((turns * extent) - offset(axis)));
      if (std::abs(phase(axis, mode[axis]) - point[axis]) <= 0.005) continue;
      refuse(given, with_digits(point[axis], 6), ", which ",
             axes_.antiperiodic(axis) ? "an antiperiodic" : "an", " axis of ", extent,
             " cells does not have; take the nearest, ",
             (2 * mode[axis]) + (axes_.antiperiodic(axis) ? 1 : 0), "pi/", extent,
             ", or another size");
    }
    return mode;
  }

  void add(const Cell& mode) {
    const Cell in_zone = folded(mode);
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      columns_[axis].values.push_back(phase(axis, in_zone[axis]));
    }
  }

  /// A G of short range is smooth in k, so long axes get only some of their phases.
  void add_grid() {
    std::size_t long_axes = 0;
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      if (axes_.extent(axis) > 4) ++long_axes;
    }
    constexpr std::array<int, 5> most{256, 256, 32, 8, 4};
    Cell counts{};
    int all = 1;
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      counts[axis] = std::min(axes_.extent(axis), most[std::min(long_axes, most.size() - 1)]);
      all *= counts[axis];
    }
    for (int index = 0; index < all; ++index) {
      Cell mode{};
      int rest = index;
      for (std::size_t axis = 0; axis < axes_.size(); rest /= counts[axis++]) {
        mode[axis] = static_cast<int>(
            std::round(1.0 * (rest % counts[axis]) * axes_.extent(axis) / counts[axis]));
      }
      add(mode);
    }
  }

  void add_path(const std::vector<Cell>& corners) {
    if (corners.size() < 2) refuse("wave-path needs two corners or more; or use wave-vectors");
    Column along{"path", {0}};
    add(corners.front());
    for (std::size_t next = 1; next < corners.size(); ++next) {
      Cell mode = corners[next - 1];
      Cell line{};
      int steps = 0;
      for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
        line[axis] = corners[next][axis] - mode[axis];
        steps = std::gcd(steps, line[axis]);
      }
      steps = std::max(steps, 1);
      for (int step = 1; step <= steps; ++step) {
        for (std::size_t axis = 0; axis < axes_.size(); ++axis) mode[axis] += line[axis] / steps;
        add(mode);
        along.values.push_back(static_cast<double>(next - 1) + (1.0 * step / steps));
      }
    }
    columns_.push_back(std::move(along));
  }

  CellAxes axes_;
  std::vector<Column> columns_;
  std::string text_;
};

}  // namespace detail
}  // namespace meron
