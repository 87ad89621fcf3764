/// @file
/// The energy per site.
#pragma once

#include <cstddef>
#include <span>

#include "meron/estimators/estimator.hpp"
#include "meron/estimators/moments.hpp"

namespace meron {

/// `energy` = -∂ ln Z/∂β per site. The bonds give Snapshot::action, and each cluster the on-site
/// action U S o²/8 - Φ o/2.
class Energy {
 public:
  std::size_t prepare(const System& system) {
    U_ = system.U;
    return 1;
  }

  void cluster(const Cluster& cluster) {
    field_.add(cluster, cluster.field);
    if (U_ != 0) pairing_.add(cluster, cluster.flips.square * cluster.length);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = (U_ * pairing_.take(snapshot) / 8) - field_.take(snapshot).first -
              (snapshot.weight * snapshot.action) - snapshot.controls.action;
  }

  static void report(const System& system, Report& report) {
    report.add("energy", [system](Averages mean) {
      return (system.constant_energy + (mean[0] / system.beta())) / system.volume();
    });
  }

 private:
  double U_ = 0;
  Moments field_;
  SquareSum pairing_;
};

}  // namespace meron
