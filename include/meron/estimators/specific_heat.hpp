/// @file
/// The specific heat.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "meron/estimators/estimator.hpp"
#include "meron/estimators/moments.hpp"

namespace meron {

/// `specific_heat` = β² ∂²ln Z/∂β² per site at fixed μ, which is β²(⟨H²⟩ - ⟨H⟩²)/V.
///
/// With the on-site action A of Energy and X = Snapshot::action - A, it is
/// (⟨X²⟩ - ⟨X⟩² + ⟨Snapshot::action_curvature⟩)/V.
class SpecificHeat {
 public:
  static constexpr std::string_view key = "specific_heat";

  static std::size_t prepare(const System& /*system*/) { return 2; }

  /// The terms with the even part of A vanish with a light loop's weight, so they need no marked
  /// loop.
  void cluster(const Cluster& cluster) {
    const FlipSums& flips = cluster.flips;
    field_square_.add(cluster, flips.odd_action_square);
    if (cluster.role == Cluster::Role::marked) return;
    on_site_.add(flips.weight, flips.even_action + flips.odd_action,
                 flips.action_square - flips.odd_action_square);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    const auto [first, second] = on_site_.take(snapshot);
    const double action = snapshot.action;
    sums[0] = (snapshot.weight * action) - first;
    sums[1] = (snapshot.weight * ((action * action) + snapshot.action_curvature)) -
              (2 * action * first) + second + field_square_.take(snapshot);
  }

  static void report(const System& system, Report& report) {
    report.add("specific_heat", [volume = system.volume()](Averages mean) {
      return (mean[1] - (mean[0] * mean[0])) / volume;
    });
  }

  void exact(auto& exact) const { exact.add("specific_heat", exact.solver().specific_heat()); }

 private:
  Moments on_site_;
  SquareSum field_square_;
};

}  // namespace meron
