/// @file
/// The spatial winding of the charge, followed from worm to worm.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "meron/lattice/graph.hpp"
#include "meron/support/archive.hpp"

namespace meron::detail {

/// Per axis, u = Σ_loops q w. The worms of one sweep give many independent values of it, the loops
/// at its end only one. So the mean of u² over the worms, minus the mean of u² over the flips of
/// the final loops, has the expectation 0 and cancels most of the noise of the improved estimator.
class ChargeWinding {
 public:
  /// A worm has carried `charge` along the link, from its even site to its odd one.
  void carry(const Link& link, int charge) {
    for (std::size_t axis = 0; axis < max_axes; ++axis) u_[axis] += charge * link.crossing[axis];
  }

  /// Call this after each attempt at a worm.
  void sample(double weight) {
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      const double u = u_[axis];
      sums_.worms[axis] += weight * u * u;
    }
  }

  /// Starts the loop flip, which then adds each loop.
  void forget_loops() {
    u_ = {};
    sums_.mean = sums_.variance = {};
  }

  /// `q` is the charge on the loop's even sites, which had the odds e^{action} : e^{-action} for
  /// +1.
  void add_loop(const std::array<int, max_axes>& winding, int q, double action) {
    const double mean = std::tanh(action);
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      const double w = winding[axis];
      u_[axis] += q * winding[axis];
      sums_.mean[axis] += mean * w;
      sums_.variance[axis] += (1 - (mean * mean)) * w * w;
    }
  }

  /// Ends the sweep with Snapshot::winding_control. The particles wind `layers`/2 times as often.
  std::array<double, max_axes> take_control(double weight, int layers) {
    const Sums sums = std::exchange(sums_, {});
    std::array<double, max_axes> control{};
    for (std::size_t axis = 0; axis < max_axes; ++axis) {
      const double flips = (sums.mean[axis] * sums.mean[axis]) + sums.variance[axis];
      control[axis] = (sums.worms[axis] - (weight * flips)) * layers * layers / 4;
    }
    return control;
  }

  void serialize(Archive& archive) { archive(u_); }

 private:
  struct Sums {
    std::array<double, max_axes> worms{};
    std::array<double, max_axes> mean{};
    std::array<double, max_axes> variance{};
  };

  std::array<std::int32_t, max_axes> u_{};
  Sums sums_;
};

}  // namespace meron::detail
