/// @file
/// Observables of the total charge N - V N_f/2, which for spins is the magnetisation.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "meron/estimators/estimator.hpp"
#include "meron/estimators/moments.hpp"
#include "meron/estimators/term_sizes.hpp"

namespace meron {
namespace detail {

/// Measures the total charge (channel 0) and its square (channel 1).
class ChargeMoments {
 public:
  static std::size_t prepare(const System& /*system*/) { return 2; }
  void cluster(const Cluster& cluster) { charge_.add(cluster, cluster.charge); }
  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    const auto [first, second] = charge_.take(snapshot);
    sums[0] = first + snapshot.controls.charge;
    sums[1] = second + snapshot.controls.charge_squared;
  }

 protected:
  static void report_susceptibility(std::string name, const System& system, Report& report) {
    DiagonalTerms(Diagonal::density, system).set_susceptibility(report, name);
    report.add(std::move(name), [scale = system.beta() / system.volume()](Averages mean) {
      return scale * (mean[1] - (mean[0] * mean[0]));
    });
  }

 private:
  Moments charge_;
};

}  // namespace detail

/// `density` = ⟨N⟩/V.
struct Density : detail::ChargeMoments {
  static constexpr std::string_view key = "density";

  static void report(const System& system, Report& report) {
    if (system.invariants.half_filled) report.expect_constant("density");
    detail::DiagonalTerms(detail::Diagonal::density, system)
        .set_mean(report, "density", system.layers / 2.0);
    report.add("density", [system](Averages mean) {
      return (system.layers / 2.0) + (mean[0] / system.volume());
    });
  }

  void exact(auto& exact) const { exact.add("density", exact.density()); }
};

/// `compressibility` = ∂n/∂μ, which is β(⟨N²⟩ - ⟨N⟩²)/V if N is conserved.
struct Compressibility : detail::ChargeMoments {
  static constexpr std::string_view key = "compressibility";

  static void report(const System& system, Report& report) {
    report_susceptibility("compressibility", system, report);
  }

  void exact(auto& exact) const { exact.add("compressibility", exact.solver().compressibility()); }
};

/// `magnetization` = ⟨M⟩/V and `uniform_susceptibility` = β(⟨M²⟩ - ⟨M⟩²)/V.
struct Magnetization : detail::ChargeMoments {
  static constexpr std::string_view key = "magnetization";

  static void report(const System& system, Report& report) {
    if (system.invariants.half_filled) report.expect_constant("magnetization");
    report.add("magnetization", [system](Averages mean) { return mean[0] / system.volume(); });
    report_susceptibility("uniform_susceptibility", system, report);
  }

  void exact(auto& exact) const {
    exact.add("magnetization", exact.density() - (exact.system().layers / 2.0));
    exact.add("uniform_susceptibility", exact.solver().compressibility());
  }
};

/// `staggered_density` = ⟨O⟩/V, with O = Σ ±ν_i summed over the layers.
class StaggeredDensity {
 public:
  static constexpr std::string_view key = "staggered_density";

  static std::size_t prepare(const System& system) {
    system.graph.require_bipartite(key);
    return 1;
  }
  void cluster(const Cluster& cluster) { order_.add(cluster, cluster.staggered); }
  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = order_.take(snapshot).first;
  }
  static void report(const System& system, Report& report) {
    if (system.invariants.half_filled) report.expect_constant("staggered_density");
    report.add("staggered_density", [scale = system.beta() * system.volume()](Averages mean) {
      return mean[0] / scale;
    });
  }

  void exact(auto& exact) const {
    exact.system().graph.require_bipartite(key);
    exact.add("staggered_density", exact.solver().staggered_density());
  }

 private:
  Moments order_;
};

/// `double_occupancy` = 2⟨n↑n↓⟩ per site = ⟨(n - 1)²⟩ + ⟨n - 1⟩.
class DoubleOccupancy {
 public:
  static constexpr std::string_view key = "double_occupancy";

  static std::size_t prepare(const System& system) {
    detail::require_two_spins("double_occupancy", system);
    return 2;
  }

  void cluster(const Cluster& cluster) {
    charge_.add(cluster, cluster.charge);
    paired_.add(cluster, cluster.flips.square * cluster.length / 4);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = charge_.take(snapshot).first + snapshot.controls.charge;
    sums[1] = paired_.take(snapshot);
  }

  static void report(const System& system, Report& report) {
    if (system.invariants.layers_flip_freely) report.expect_constant("double_occupancy");
    report.add("double_occupancy", [system](Averages mean) {
      return (mean[0] + (mean[1] / system.beta())) / system.volume();
    });
  }

  void exact(auto& exact) const {
    exact.add("double_occupancy", exact.solver().double_occupancy());
  }

 private:
  Moments charge_;
  SquareSum paired_;
};

}  // namespace meron
