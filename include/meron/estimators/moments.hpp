/// @file
/// Improved estimators: sums over all flips of all clusters, merons and light loops included.
///
/// A term of one or two clusters is multiplied by the weights of all the others. Running products
/// do that without dividing, so a weight of 0 needs no special case: with no meron ⟨X²⟩ is
/// Σ x², with two it is 2 x₁x₂, and with more it is 0.
#pragma once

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

/// The sum over clusters of a term proportional to FlipSums::square or FlipSums::spin_square.
class SquareSum {
 public:
  void add(const Cluster& cluster, double term) {
    if (cluster.role == Cluster::Role::marked) {
      marked_ += term;
      return;
    }
    if (cluster.role == Cluster::Role::light) term = 0;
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
