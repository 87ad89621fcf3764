/// @file
/// The windings of the charge round space and time, and the bonds, followed from worm to worm.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "meron/clusters/loop_walk.hpp"
#include "meron/description/cluster_action.hpp"
#include "meron/description/observer.hpp"

namespace meron::detail {

/// Per axis, u = Σ_loops q w; round time it is the total charge. The worms of one sweep give many
/// independent values of u, the loops at its end only one. So the mean of u or u² over the worms,
/// minus the same over the flips of the final loops, has the expectation 0 and cancels most of the
/// noise of an improved estimator. The same holds for the number of bonds.
class ChargeTracker {
 public:
  ChargeTracker(const ClusterAction& action, double beta) {
    const SiteEnergies& energies = action.energies();
    const unsigned flip = action.dominant();
    particles_ = energies.total(flip) / 2.0;
    spin_ = energies.layers() == 2 && flip != energies.full() ? 0.5 : 0;
    action_ = -beta * energies.mean([&](std::size_t row) { return energies.odd(row, flip); });
  }

  /// A worm has carried `charge` along the link, from its site a to its site b.
  void carry(const Link& link, int charge) {
    for (std::size_t axis = 0; axis < max_axes; ++axis) u_[axis] += charge * link.crossing[axis];
  }
  /// A worm has flipped a stretch next to τ = 0. That is half of a flip of the site there.
  void flip_at_boundary(bool was_occupied) { u_[time] += was_occupied ? -1 : 1; }

  /// Call this after each attempt at a worm.
  void sample(double weight, double bonds) {
    sums_.worm_weight += weight;
    sums_.worm_bonds += weight * bonds;
    sums_.worm_charge += weight * u_[time];
    for (std::size_t axis = 0; axis <= time; ++axis) {
      const double u = u_[axis];
      sums_.worm_square[axis] += weight * u * u;
    }
  }

  /// Starts the loop flip, which then adds each loop.
  void forget_loops() {
    u_ = {};
    sums_.mean = sums_.variance = {};
  }

  /// `q` is the charge on the loop's even sites, and `mean` its mean over the flips.
  void add_loop(const LoopTally& loop, int q, double mean) {
    if (loop.temporal_winding() != 0) add(time, loop.temporal_winding(), q, mean);
    if (!loop.crosses()) return;
    for (std::size_t axis = 0; axis < max_axes; ++axis) add(axis, loop.winding()[axis], q, mean);
  }
  /// The same, where `q` is the factor by which the flip multiplies the cluster's charges.
  void add_cluster(const Cluster& cluster, int q, double mean) {
    add(time, static_cast<int>(std::lround(cluster.charge)), q, mean);
    for (std::size_t axis = 0; axis < max_axes; ++axis) add(axis, cluster.winding[axis], q, mean);
  }

  /// Call this after a loop flip of the warm-up. The worms and the final loops have different
  /// weights, whose noise would multiply the whole charge and all bonds. So the controls count from
  /// typical values; any constants keep their mean at 0.
  void set_typical(std::size_t bonds) {
    typical_charge_ = sums_.mean[time];
    typical_bonds_ = static_cast<double>(bonds);
  }

  /// Ends a sweep.
  Controls take_controls(const Snapshot& last) {
    const Sums sums = std::exchange(sums_, {});
    const auto control = [&](double worms, double loops, double typical) {
      return worms - (last.weight * loops) - ((sums.worm_weight - last.weight) * typical);
    };
    const auto square = [&](std::size_t axis, double typical) {
      const double flips = (sums.mean[axis] * sums.mean[axis]) + sums.variance[axis];
      return particles_ * particles_ * control(sums.worm_square[axis], flips, typical * typical);
    };
    const double charge = control(sums.worm_charge, sums.mean[time], typical_charge_);
    Controls controls{.charge = particles_ * charge,
                      .charge_squared = square(time, typical_charge_),
                      .spin = spin_ * charge};
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      controls.winding_squared[axis] = square(axis, 0);
    }
    controls.action = control(sums.worm_bonds, last.action, typical_bonds_) + (action_ * charge);
    return controls;
  }

  void serialize(Archive& archive) { archive(u_, typical_charge_, typical_bonds_); }

 private:
  static constexpr std::size_t time = max_axes;

  struct Sums {
    double worm_weight = 0;
    double worm_bonds = 0;
    double worm_charge = 0;
    std::array<double, max_axes + 1> worm_square{};
    std::array<double, max_axes + 1> mean{};
    std::array<double, max_axes + 1> variance{};
  };

  void add(std::size_t axis, int winding, int q, double mean) {
    const double w = winding;
    u_[axis] += q * winding;
    sums_.mean[axis] += mean * w;
    sums_.variance[axis] += (1 - (mean * mean)) * w * w;
  }

  // What one unit of the charge stands for; the last is about minus its on-site action.
  double particles_;
  double spin_;
  double action_;
  std::array<std::int32_t, max_axes + 1> u_{};
  double typical_charge_ = 0;
  double typical_bonds_ = 0;
  Sums sums_;
};

}  // namespace meron::detail
