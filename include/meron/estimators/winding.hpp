/// @file
/// Spatial windings of the particles, and the superfluid density.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <numbers>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "meron/estimators/estimator.hpp"
#include "meron/estimators/moments.hpp"
#include "meron/estimators/term_sizes.hpp"

namespace meron {
namespace detail {

/// x, y and z, then the number of the axis counted from 1.
inline std::string axis_name(std::size_t axis) {
  return axis < 3 ? std::string(1, static_cast<char>('x' + axis)) : text_of(axis + 1);
}

}  // namespace detail

/// `winding_squared_x`, `_y`, ...: ⟨W²⟩ of the particles round each closed axis.
/// A sampler whose world lines are not those of the particles gives none.
class Winding {
 public:
  static constexpr std::string_view key = "winding";

  std::size_t prepare(const System& system) {
    axes_.clear();
    if (!system.shows(Feature::occupations)) return 0;
    for (int axis = 0; axis < max_axes; ++axis) {
      if (system.graph.closed(axis)) axes_.push_back({static_cast<std::size_t>(axis), {}});
    }
    return axes_.size();
  }

  void cluster(const Cluster& cluster) {
    for (Axis& axis : axes_) axis.winding.add(cluster, cluster.winding[axis.index]);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      sums[k] = axes_[k].winding.take(snapshot).second +
                snapshot.controls.winding_squared[axes_[k].index];
    }
  }

  void report(const System& system, Report& report) const {
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      const std::string name = "winding_squared_" + detail::axis_name(axes_[k].index);
      report.add(name, [k](Averages mean) { return mean[k]; });
      report.set_term_size(name, detail::collective_term_size(system));
      if (system.invariants.no_winding[axes_[k].index]) report.expect_constant(name);
    }
  }

  void exact(auto& exact) const { add_exact_windings(exact); }

 protected:
  static std::vector<double> add_exact_windings(auto& exact) {
    std::vector<double> windings;
    for (int axis = 0; axis < max_axes; ++axis) {
      if (!exact.system().graph.closed(axis)) continue;
      windings.push_back(exact.solver().winding_squared(axis));
      exact.add("winding_squared_" + detail::axis_name(static_cast<std::size_t>(axis)),
                windings.back());
    }
    return windings;
  }

  [[nodiscard]] std::size_t closed_axes() const { return axes_.size(); }

 private:
  struct Axis {
    std::size_t index;
    Moments winding;
  };
  std::vector<Axis> axes_;
};

/// The windings and, if exactly two axes are closed, the paper's `superfluid_density`
/// ρ_s = (T/4)⟨(W_x/N)² + (W_y/N)²⟩ and the `scaled_stiffness` 2πρ_s/T. What condenses is N
/// particles, one from each layer: a pair in the paper.
struct Stiffness : Winding {
  static constexpr std::string_view key = "stiffness";

  void report(const System& system, Report& report) const {
    Winding::report(system, report);
    if (closed_axes() != 2) return;
    if (std::ranges::all_of(system.invariants.no_winding, std::identity{})) {
      report.expect_constant("superfluid_density");
      report.expect_constant("scaled_stiffness");
    }
    const auto rho_over_t = [scale = 0.25 / (system.layers * system.layers)](Averages mean) {
      return scale * (mean[0] + mean[1]);
    };
    report.add("superfluid_density",
               [=, beta = system.beta()](Averages mean) { return rho_over_t(mean) / beta; });
    report.add("scaled_stiffness",
               [=](Averages mean) { return 2 * std::numbers::pi * rho_over_t(mean); });
    const double term = detail::collective_term_size(system) / (4 * system.layers * system.layers);
    report.set_term_size("superfluid_density", term / system.beta());
    report.set_term_size("scaled_stiffness", 2 * std::numbers::pi * term);
  }

  void exact(auto& exact) const {
    const std::vector<double> windings = add_exact_windings(exact);
    if (windings.size() != 2) return;
    const double temperature = 1 / exact.system().beta();
    const int layers = exact.system().layers;
    const double rho = temperature / 4 * (windings[0] + windings[1]) / (layers * layers);
    exact.add("superfluid_density", rho);
    exact.add("scaled_stiffness", 2 * std::numbers::pi * rho / temperature);
  }
};

}  // namespace meron
