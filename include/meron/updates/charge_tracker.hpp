/// @file
/// The windings of the charge round space and time, followed from worm to worm.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "meron/clusters/loop_walk.hpp"
#include "meron/models/observer.hpp"

namespace meron::detail {

/// Per axis, u = Σ_loops q w; round time it is the total charge. The worms of one sweep give many
/// independent values of u, the loops at its end only one. So the mean of u or u² over the worms,
/// minus the same over the flips of the final loops, has the expectation 0 and cancels most of the
/// noise of an improved estimator.
class ChargeTracker {
 public:
  /// A worm has carried `charge` along the link, from its even site to its odd one.
  void carry(const Link& link, int charge) {
    for (std::size_t axis = 0; axis < max_axes; ++axis) u_[axis] += charge * link.crossing[axis];
  }
  /// A worm has flipped a stretch next to τ = 0. That is half of a flip of the site there.
  void flip_at_boundary(bool was_occupied) { u_[time] += was_occupied ? -1 : 1; }

  /// Call this after each attempt at a worm.
  void sample(double weight) {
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
    const auto add = [&](std::size_t axis, int winding) {
      const double w = winding;
      u_[axis] += q * winding;
      sums_.mean[axis] += mean * w;
      sums_.variance[axis] += (1 - (mean * mean)) * w * w;
    };
    if (loop.temporal_winding() != 0) add(time, loop.temporal_winding());
    if (!loop.crosses()) return;
    for (std::size_t axis = 0; axis < max_axes; ++axis) add(axis, loop.winding()[axis]);
  }

  /// Ends a sweep of this weight. The particles wind `layers`/2 times as often as the charge.
  Controls take_controls(double weight, int layers) {
    const Sums sums = std::exchange(sums_, {});
    const double scale = layers / 2.0;
    const auto square = [&](std::size_t axis) {
      const double flips = (sums.mean[axis] * sums.mean[axis]) + sums.variance[axis];
      return scale * scale * (sums.worm_square[axis] - (weight * flips));
    };
    Controls controls{.charge = scale * (sums.worm_charge - (weight * sums.mean[time])),
                      .charge_squared = square(time)};
    for (std::size_t axis = 0; axis < max_axes; ++axis)
      controls.winding_squared[axis] = square(axis);
    return controls;
  }

  void serialize(Archive& archive) { archive(u_); }

 private:
  static constexpr std::size_t time = max_axes;

  struct Sums {
    double worm_charge = 0;
    std::array<double, max_axes + 1> worm_square{};
    std::array<double, max_axes + 1> mean{};
    std::array<double, max_axes + 1> variance{};
  };

  std::array<std::int32_t, max_axes + 1> u_{};
  Sums sums_;
};

}  // namespace meron::detail
