/// @file
/// Susceptibilities of the order parameters: pairs, spins and charge density waves.
#pragma once

#include <cstddef>
#include <span>

#include "meron/estimators/estimator.hpp"
#include "meron/estimators/moments.hpp"

namespace meron {

/// `pair_susceptibility`: the paper's χ_L = (2/V) ∫dτ ⟨Δ†(τ)Δ(0)⟩.
struct PairSusceptibility {
  static std::size_t prepare(const System& system) {
    detail::require_pairs("pair_susceptibility", system);
    return 1;
  }
  static void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = snapshot.pair_integral;
  }
  static void report(const System& /*system*/, Report& report) {
    report.add("pair_susceptibility", [](Averages mean) { return mean[0]; });
  }
};

/// `transverse_staggered_susceptibility` = ∫dτ ⟨O(τ)O(0)⟩/V, with O = Σ ±S_i across the field.
/// Broken bonds do not give it.
struct TransverseStaggeredSusceptibility {
  static std::size_t prepare(const System& system) {
    if (system.settings.method != Method::broken_bonds) {
      detail::require_pairs("transverse_staggered_susceptibility", system);
    }
    return 4;
  }

  static void configuration(const Snapshot& snapshot, std::span<double> sums) {
    const double control = snapshot.controls.pair_integral;
    sums[0] = snapshot.pair_integral;
    sums[1] = control;
    sums[2] = control * snapshot.pair_integral;
    sums[3] = control * control;
  }

  static void report(const System& system, Report& report) {
    if (system.settings.method == Method::broken_bonds) return;
    report.add("transverse_staggered_susceptibility", [](Averages mean) {
      // The regression line of the integral on the control, read off where the control is 0.
      const double variance = mean[3] - (mean[1] * mean[1]);
      const double slope = variance > 0 ? (mean[2] - (mean[0] * mean[1])) / variance : 0;
      return (mean[0] - (slope * mean[1])) / 4;
    });
  }
};

/// `staggered_susceptibility` = ∫dτ ⟨O(τ)O(0)⟩/V, with O = Σ ±ν_i summed over the layers.
class StaggeredSusceptibility {
 public:
  static std::size_t prepare(const System& /*system*/) { return 1; }
  void cluster(const Cluster& cluster) { order_.add(cluster, cluster.staggered); }
  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = order_.take(snapshot).second;
  }
  static void report(const System& system, Report& report) {
    report.add("staggered_susceptibility",
               [system](Averages mean) { return mean[0] / (system.beta() * system.volume()); });
  }

 private:
  Moments order_;
};

/// `spin_susceptibility` = β⟨(S³)²⟩/V, and `staggered_spin_susceptibility` = ∫dτ ⟨O(τ)O(0)⟩/V with
/// O = Σ ±S³_i. On a stretch, S³ = (o↑ - o↓) q/4, whose mean over a cluster's flips is 0.
class SpinSusceptibility {
 public:
  static std::size_t prepare(const System& system) {
    detail::require_two_spins("spin_susceptibility", system);
    return 2;
  }

  void cluster(const Cluster& cluster) {
    const double square = cluster.flips.spin_square / 16;
    uniform_.add(cluster, square * cluster.charge * cluster.charge);
    staggered_.add(cluster, square * cluster.staggered * cluster.staggered);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = uniform_.take(snapshot);
    sums[1] = staggered_.take(snapshot);
  }

  static void report(const System& system, Report& report) {
    report.add("spin_susceptibility",
               [system](Averages mean) { return system.beta() * mean[0] / system.volume(); });
    report.add("staggered_spin_susceptibility",
               [system](Averages mean) { return mean[1] / (system.beta() * system.volume()); });
  }

 private:
  SquareSum uniform_;
  SquareSum staggered_;
};

}  // namespace meron
