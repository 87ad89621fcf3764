/// @file
/// The specific heat.
#pragma once

#include <cstddef>
#include <span>

#include "meron/estimators/estimator.hpp"
#include "meron/estimators/moments.hpp"

namespace meron {

/// `specific_heat` = β² ∂²ln Z/∂β² per site at fixed μ, which is β²(⟨H²⟩ - ⟨H⟩²)/V.
///
/// With the on-site action A of Energy and X = Snapshot::action - A, it is
/// (⟨X²⟩ - ⟨X⟩² + ⟨Snapshot::action_curvature⟩)/V.
class SpecificHeat {
 public:
  std::size_t prepare(const System& system) {
    U_ = system.U;
    return 2;
  }

  /// A cluster has A = u o² - Φ o/2, with u = U S/8. If u ≠ 0 then o is 0 or ±2, so that
  /// A² = 4u² o² - 4uΦ o + Φ² o²/4. The terms in u vanish with a light loop's weight, so they need
  /// no marked loop.
  void cluster(const Cluster& cluster) {
    const FlipSums& flips = cluster.flips;
    const double field = cluster.field;
    field_square_.add(cluster, flips.square * field * field / 4);
    if (cluster.role == Cluster::Role::marked) return;
    const double u = U_ * cluster.length / 8;
    on_site_.add(flips.weight, (u * flips.square) - (field * flips.mean / 2),
                 4 * u * ((u * flips.square) - (field * flips.mean)));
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

 private:
  double U_ = 0;
  Moments on_site_;
  SquareSum field_square_;
};

}  // namespace meron
