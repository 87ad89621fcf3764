/// @file
/// Averages over the travel of meron worms, which gives the correlations of the staggered density.
#pragma once

#include <cstddef>
#include <span>

#include "meron/description/observer.hpp"
#include "meron/statistics/report.hpp"

namespace meron::detail {

/// The two channels that normalise the sums of meron worms; see MarkSums.
class MarkNorm {
 public:
  static constexpr std::size_t channels = 2;

  /// They are an estimator's channels `first` and `first + 1`.
  constexpr explicit MarkNorm(std::size_t first) : first_(first) {}

  void set(const Snapshot& snapshot, std::span<double> sums) const {
    sums[first_] = snapshot.marks.overlap;
    sums[first_ + 1] = snapshot.marks.closed_overlap;
  }

  /// The expectation value of the worms' sum in channel k.
  [[nodiscard]] double value(Averages mean, std::size_t k) const {
    const double sum = mean.sampled(k);
    return sum == 0 ? 0 : sum / mean.sampled(first_) * mean[first_ + 1];
  }

 private:
  std::size_t first_;
};

/// The channels of a scalar that the clusters give, in channel 0, and meron worms may give too.
struct MixedScalar {
  static std::size_t channels(const System& system) {
    return system.shows(Feature::marks) ? 3 + MarkNorm::channels : 1;
  }

  /// The worms' estimate is `of_worms`, and a part `known` that needs no measuring and is in the
  /// units of the clusters.
  static void set(const Snapshot& snapshot, std::span<double> sums, double of_clusters,
                  double of_worms, double known = 0) {
    sums[0] = of_clusters;
    if (sums.size() == 1) return;
    const double share = snapshot.marks.share;
    sums[1] = ((1 - share) * of_clusters) + (share * snapshot.weight * known);
    sums[2] = share * of_worms;
    MarkNorm(3).set(snapshot, sums);
  }

  /// The sum of the clusters is divided by `scale`.
  static double value(const System& system, Averages mean, double scale) {
    if (!system.shows(Feature::marks)) return mean[0] / scale;
    return (mean[1] / scale) + MarkNorm(3).value(mean, 2);
  }
};

/// What a step adds to Σ ⟨±ν_site ±ν_tail⟩/V at equal times, on different sites. It is the mean of
/// τ → 0 and τ → β.
inline double equal_time_weight(const MarkStep& step, double beta) {
  if (step.site == step.tail) return 0;
  return step.weight * ((step.first == 0 ? 0.125 : 0) + (step.last == beta ? 0.125 : 0));
}

}  // namespace meron::detail
