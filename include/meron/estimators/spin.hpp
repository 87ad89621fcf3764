/// @file
/// Observables of the spin S³ = (n↑ - n↓)/2 of two layers. On a stretch it is (o↑ - o↓) q/4.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "meron/estimators/estimator.hpp"
#include "meron/estimators/moments.hpp"
#include "meron/estimators/term_sizes.hpp"

namespace meron {
namespace detail {

/// Adds a cluster to the moments of Σ_clusters (o↑ - o↓) x/4.
inline void add_spin(Moments& moments, const Cluster& cluster, double x) {
  moments.add(cluster, cluster.flips.spin_mean * x / 4, cluster.flips.spin_square * x * x / 16);
}

}  // namespace detail

/// `magnetization` = ⟨S³⟩/V.
class SpinMagnetization {
 public:
  static constexpr std::string_view key = "magnetization";

  static std::size_t prepare(const System& system) {
    detail::require_two_spins(key, system);
    return 1;
  }
  void cluster(const Cluster& cluster) { detail::add_spin(spin_, cluster, cluster.charge); }
  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = spin_.take(snapshot).first + snapshot.controls.spin;
  }
  static void report(const System& system, Report& report) {
    report.add("magnetization", [volume = system.volume(), polarized = system.polarized](
                                    Averages mean) { return polarized ? mean[0] / volume : 0; });
    if (!system.polarized) report.expect_constant("magnetization");
    detail::DiagonalTerms(detail::Diagonal::spin, system).set_mean(report, "magnetization", 0);
  }

  void exact(auto& exact) const {
    detail::require_two_spins(key, exact.system());
    exact.add("magnetization", exact.solver().local_spin().mean());
  }

 private:
  Moments spin_;
};

/// `spin_susceptibility` = β(⟨(S³)²⟩ - ⟨S³⟩²)/V, and `staggered_spin_susceptibility` =
/// ∫dτ ⟨O(τ)O(0)⟩/V with O = Σ ±S³_i.
class SpinSusceptibility {
 public:
  static constexpr std::string_view key = "spin_susceptibility";

  static std::size_t prepare(const System& system) {
    detail::require_two_spins(key, system);
    return system.polarized ? 3 : 2;
  }

  void cluster(const Cluster& cluster) {
    detail::add_spin(uniform_, cluster, cluster.charge);
    detail::add_spin(staggered_, cluster, cluster.staggered);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    const auto [first, second] = uniform_.take(snapshot);
    sums[0] = second;
    sums[1] = staggered_.take(snapshot).second;
    if (sums.size() > 2) sums[2] = first;
  }

  static void report(const System& system, Report& report) {
    detail::DiagonalTerms(detail::Diagonal::spin, system)
        .set_susceptibility(report, "spin_susceptibility");
    report.add("spin_susceptibility", [system](Averages mean) {
      const double spin = system.polarized ? mean[2] : 0;
      return system.beta() * (mean[0] - (spin * spin)) / system.volume();
    });
    report.add("staggered_spin_susceptibility",
               [system](Averages mean) { return mean[1] / (system.beta() * system.volume()); });
  }

  void exact(auto& exact) const {
    exact.add("spin_susceptibility", exact.solver().spin_susceptibility());
    exact.add("staggered_spin_susceptibility", exact.solver().staggered_spin_susceptibility());
  }

 private:
  Moments uniform_;
  Moments staggered_;
};

}  // namespace meron
