/// @file
/// The energy per site.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "meron/estimators/estimator.hpp"
#include "meron/estimators/moments.hpp"

namespace meron {

/// `energy` = -∂ ln Z/∂β per site. The bonds give Snapshot::action, and each cluster its on-site
/// action.
class Energy {
 public:
  static constexpr std::string_view key = "energy";

  static std::size_t prepare(const System& /*system*/) { return 1; }

  void cluster(const Cluster& cluster) {
    odd_.add(cluster, cluster.flips.odd_action, 0);
    even_.add(cluster, cluster.flips.even_action);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = even_.take(snapshot) + odd_.take(snapshot).first -
              (snapshot.weight * snapshot.action) - snapshot.controls.action;
  }

  static void report(const System& system, Report& report) {
    report.add("energy", [system](Averages mean) {
      return (system.constant_energy + (mean[0] / system.beta())) / system.volume();
    });
  }

  void exact(auto& exact) const { exact.add("energy", exact.solver().energy()); }

 private:
  Moments odd_;
  SquareSum even_;
};

}  // namespace meron
