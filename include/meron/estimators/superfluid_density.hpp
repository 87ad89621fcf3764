/// @file
/// The superfluid density in any dimension.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <numbers>
#include <numeric>
#include <string_view>
#include <vector>

#include "meron/estimators/winding.hpp"

namespace meron {

/// With w_a = ⟨W_a²⟩/N² round each of the d closed axes, the `scaled_stiffness` is π times the mean
/// of w_a, and the `superfluid_density` is T/2 times the mean of w_a L_a²/Π L. For d = 2 both are
/// those of Stiffness, which leaves out the aspect ratio. It leaves out
/// what another estimator before it reports.
class SuperfluidDensity : private Winding {
 public:
  static constexpr std::string_view key = "superfluid_density";
  static constexpr std::array<std::string_view, 2> aliases{"stiffness", "scaled_stiffness"};

  using Winding::cluster;
  using Winding::configuration;

  std::size_t prepare(const System& system) {
    system.require(Feature::occupations, key);
    require_condensate(system);
    if (!system.invariants.conserves_particles) {
      detail::refuse(key, " needs bonds that conserve particles; leave it out");
    }
    return Winding::prepare(system);
  }

  static void report(const System& system, Report& report) {
    const bool constant = std::ranges::all_of(system.invariants.no_winding, std::identity{});
    for (const Formula& formula : formulas(system)) {
      if (report.contains(formula.name)) continue;
      report.add(formula.name, [factors = formula.factors](Averages mean) {
        double sum = 0;
        for (std::size_t k = 0; k < factors.size(); ++k) sum += factors[k] * mean[k];
        return sum;
      });
      report.set_term_size(
          formula.name, std::ranges::max(formula.factors) * detail::collective_term_size(system));
      if (constant) report.expect_constant(formula.name);
    }
  }

  void exact(auto& exact) const {
    require_condensate(exact.system());
    const std::vector<Formula> all = formulas(exact.system());
    std::vector<double> windings;
    for (int axis = 0; axis < max_axes; ++axis) {
      if (exact.system().graph.closed(axis))
        windings.push_back(exact.solver().winding_squared(axis));
    }
    for (const auto& [name, factors] : all) {
      exact.add(name, std::inner_product(factors.begin(), factors.end(), windings.begin(), 0.0));
    }
  }

 private:
  struct Formula {
    const char* name;
    std::vector<double> factors{};  // of each ⟨W²⟩ that Winding measures
  };

  static void require_condensate(const System& system) {
    if (!system.fermionic || system.layers % 2 == 0) return;
    detail::refuse(key, " needs bosons or an even number of layers of fermions, not ",
                   system.layers, "; leave it out");
  }

  /// An axis stays closed if dilution cuts all links across its boundary, and then has W = 0.
  static std::vector<std::size_t> axes_of(const Graph& graph) {
    const Geometry& geometry = graph.geometry();
    std::vector<std::size_t> axes;
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      const bool declared = axis < std::min(geometry.extents.size(), geometry.boundaries.size()) &&
                            geometry.boundaries[axis] != Boundary::open &&
                            geometry.extents[axis] > 1;
      if (declared || graph.closed(static_cast<int>(axis))) axes.push_back(axis);
    }
    if (axes.empty() || axes.back() >= geometry.extents.size()) {
      detail::refuse(key, " needs a lattice with a closed axis of known extent; use a built-in ",
                     "lattice with boundary = periodic, or leave it out");
    }
    return axes;
  }

  static std::vector<Formula> formulas(const System& system) {
    const std::vector<std::size_t> axes = axes_of(system.graph);
    const std::vector<int>& extents = system.graph.geometry().extents;
    double volume = 1;
    for (const std::size_t axis : axes) volume *= extents[axis];
    const double mean = 1 / (static_cast<double>(axes.size()) * system.layers * system.layers);
    std::vector<Formula> both{{"superfluid_density"}, {"scaled_stiffness"}};
    for (const std::size_t axis : axes) {
      if (!system.graph.closed(static_cast<int>(axis))) continue;
      const double shape = axes.size() == 2 ? 1 : extents[axis] / volume * extents[axis];
      both[0].factors.push_back(mean * shape / (2 * system.beta()));
      both[1].factors.push_back(mean * std::numbers::pi);
    }
    return both;
  }
};

}  // namespace meron
