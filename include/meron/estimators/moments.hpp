/// @file
/// Improved estimators: sums over all flips of all clusters, merons and light loops included.
///
/// A term of one or two clusters is multiplied by the weights of all the others. Running products
/// do that without dividing, so a weight of 0 needs no special case: with no meron ⟨X²⟩ is
/// Σ x², with two it is 2 x₁x₂, and with more it is 0.
#pragma once

#include <array>
#include <utility>

#include "meron/description/observer.hpp"

namespace meron {

/// The first two moments of X = Σ_clusters o x/2, a quantity that is linear in the occupations.
class Moments {
 public:
  /// Sums for Estimator::configuration: they include the weight.
  struct Values {
    double first;
    double second;
  };

  void add(const Cluster& cluster, double x) {
    add(cluster, cluster.flips.mean * x / 2, cluster.flips.square * x * x / 4);
  }

  /// For any other X = Σ X_c: the cluster's flip sums of X_c and X_c².
  void add(const Cluster& cluster, double first, double second) {
    if (cluster.role == Cluster::Role::marked) {
      marked_ += second;
    } else {
      add(cluster.flips.weight, first, cluster.role == Cluster::Role::light ? 0 : second);
    }
  }

  /// The same with the flip sum of 1, for a closed cluster whose terms no marked loop supplies.
  void add(double weight, double first, double second) {
    if (weight == 1 && first == 0) {  // a cluster that flips freely
      if (second != 0) second_ += weight_ * second;
      return;
    }
    second_ = (second_ * weight) + ((2 * first_ * first) + (weight_ * second));
    first_ = (first_ * weight) + (weight_ * first);
    weight_ *= weight;
  }

  /// Ends the sweep.
  Values take(const Snapshot& snapshot) {
    const Moments sums = std::exchange(*this, {});
    return {snapshot.factor * sums.first_, (snapshot.factor * sums.second_) + sums.marked_};
  }

 private:
  double weight_ = 1;
  double first_ = 0;
  double second_ = 0;
  double marked_ = 0;
};

/// The first four moments of X = Σ_clusters o x/2. Four merons add to the fourth, so an estimator
/// that uses them declares `static constexpr Needs needs = FourthMoments::needs`.
///
/// The sampler then visits all light loops, so marked ones are not needed, nor is `at_time_zero`.
class FourthMoments {
 public:
  static constexpr Needs needs{.merons = 4};

  /// Sums for Estimator::configuration: they include the weight.
  struct Values {
    double first;
    double second;
    double third;
    double fourth;
  };

  void add(const Cluster& cluster, double x) {
    if (cluster.role == Cluster::Role::marked) return;
    const FlipSums& flips = cluster.flips;
    const double h = x / 2;
    const std::array<double, 5> own{flips.weight, flips.mean * h, flips.square * h * h,
                                    flips.cube * h * h * h, flips.fourth * h * h * h * h};
    const auto [s0, s1, s2, s3, s4] = sums_;
    sums_ = {
        s0 * own[0], (s1 * own[0]) + (s0 * own[1]),
        (s2 * own[0]) + (2 * s1 * own[1]) + (s0 * own[2]),
        (s3 * own[0]) + (3 * ((s2 * own[1]) + (s1 * own[2]))) + (s0 * own[3]),
        (s4 * own[0]) + (4 * ((s3 * own[1]) + (s1 * own[3]))) + (6 * s2 * own[2]) + (s0 * own[4])};
  }

  /// Ends the sweep.
  /// @throws InputError if no estimator has declared the `needs`.
  Values take(const Snapshot& snapshot) {
    if (snapshot.needs.merons < needs.merons) {
      detail::refuse("a fourth moment needs 4 merons, but the estimators ask for ",
                     snapshot.needs.merons, "; give yours the member ",
                     "`static constexpr meron::Needs needs = meron::FourthMoments::needs;`");
    }
    const std::array<double, 5> sums = std::exchange(sums_, {1});
    const double factor = snapshot.factor;
    return {factor * sums[1], factor * sums[2], factor * sums[3], factor * sums[4]};
  }

 private:
  std::array<double, 5> sums_{1};  // of X⁰ to X⁴
};

/// The sum over clusters of a term proportional to FlipSums::square or FlipSums::spin_square.
class SquareSum {
 public:
  void add(const Cluster& cluster, double term) {
    if (cluster.role == Cluster::Role::marked) {
      marked_ += term;
      return;
    }
    if (cluster.role == Cluster::Role::light) term = 0;
    if (term == 0 && cluster.flips.weight == 1) return;
    sum_ = (sum_ * cluster.flips.weight) + (weight_ * term);
    weight_ *= cluster.flips.weight;
  }

  /// Ends the sweep. The sum includes the weight.
  double take(const Snapshot& snapshot) {
    const SquareSum sums = std::exchange(*this, {});
    return (snapshot.factor * sums.sum_) + sums.marked_;
  }

 private:
  double weight_ = 1;
  double sum_ = 0;
  double marked_ = 0;
};

}  // namespace meron
