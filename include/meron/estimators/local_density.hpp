/// @file
/// The density site by site.
#pragma once

#include <cstddef>
#include <numeric>
#include <span>
#include <string_view>
#include <vector>

#include "meron/estimators/cell_axes.hpp"
#include "meron/estimators/equal_time.hpp"
#include "meron/estimators/estimator.hpp"
#include "meron/estimators/term_sizes.hpp"
#include "meron/estimators/winding.hpp"

namespace meron {
namespace detail {

/// The coordinates of a table with a row per site: its number and, if the lattice has a complete
/// Geometry, its Cartesian `x`, `y`, ...
inline std::vector<Column> site_columns(const Graph& graph) {
  std::vector<Column> columns{{"site", std::vector<double>(graph.sites())}};
  std::iota(columns[0].values.begin(), columns[0].values.end(), 0.0);
  const Geometry& geometry = graph.geometry();
  try {
    require_complete(geometry);
  } catch (const InputError&) {
    return columns;
  }
  for (std::size_t k = 0; k < geometry.basis.front().size(); ++k) {
    std::vector<double>& values = columns.emplace_back(Column{axis_name(k), {}}).values;
    for (auto [cell, basis] : geometry.positions) {
      double& value = values.emplace_back(geometry.basis[basis][k]);
      for (std::size_t axis = 0; axis < geometry.extents.size(); ++axis) {
        const auto extent = static_cast<Site>(geometry.extents[axis]);
        value += (cell % extent) * geometry.cell_vectors[axis][k];
        cell /= extent;
      }
    }
  }
  return columns;
}

}  // namespace detail

/// The table `local_density` = ⟨n_i⟩ against `site` and its position. For spins it is ½ + ⟨S_i⟩
/// along the field.
class LocalDensity {
 public:
  static constexpr std::string_view key = "local_density";

  static std::size_t prepare(const System& system) {
    detail::require_equal_time_slice("local_density", system);
    return system.graph.sites();
  }

  void cluster(const Cluster& cluster) {
    if (cluster.role != Cluster::Role::marked) slice_.add(cluster, cluster.flips.mean / 2, 0);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    slice_.add_means(snapshot, sums);
    slice_.clear();
  }

  static void report(const System& system, Report& report) {
    if (system.invariants.half_filled) report.expect_constant("local_density");
    detail::DiagonalTerms(detail::Diagonal::density, system)
        .set_local(report, "local_density", system.layers / 2.0);
    report.add_table("local_density", detail::site_columns(system.graph), [system](Averages mean) {
      std::vector<double> densities(system.graph.sites(), system.layers / 2.0);
      for (std::size_t site = 0; site < densities.size(); ++site) densities[site] += mean[site];
      return densities;
    });
  }

  void exact(auto& exact) const {
    exact.add_table("local_density", detail::site_columns(exact.system().graph),
                    exact.solver().local_density());
  }

 private:
  detail::EqualTimeSums slice_;
};

}  // namespace meron
