/// @file
/// Susceptibilities of the order parameters: pairs and charge density waves.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "meron/estimators/estimator.hpp"
#include "meron/estimators/marks.hpp"
#include "meron/estimators/moments.hpp"
#include "meron/estimators/spin.hpp"  // IWYU pragma: export
#include "meron/estimators/term_sizes.hpp"

namespace meron {

/// `pair_susceptibility`: the paper's χ_L = (2/V) ∫dτ ⟨Δ†(τ)Δ(0)⟩.
struct PairSusceptibility {
  static constexpr std::string_view key = "pair_susceptibility";
  static constexpr Needs needs{.pair_integral = true};

  static std::size_t prepare(const System& system) {
    system.require(Feature::pair_integral, key);
    if (system.translation && !system.translation->uniform) {
      detail::refuse(key, " needs terms whose hopping is negative; measure pair_time_correlation");
    }
    return 1;
  }
  static void configuration(const Snapshot& snapshot, std::span<double> sums) {
    sums[0] = snapshot.pair_integral;
  }
  static void report(const System& system, Report& report) {
    report.add("pair_susceptibility", [](Averages mean) { return mean[0]; });
    // A worm that moves spin leaves pairs to the closed loops, where arcs that wind round time are
    // rare and gain up to e^{2βμ}.
    if (system.has_loops && system.settings.method == Method::worm && !system.follows_head &&
        system.spin_field > 0 && detail::spin_prevails(system)) {
      const double gain = std::exp(2 * system.beta() * system.charge_field);
      report.set_term_size("pair_susceptibility", gain * detail::term_size(system));
    }
  }

  void exact(auto& exact) const {
    exact.add("pair_susceptibility", exact.solver().pair_susceptibility());
  }
};

/// `transverse_staggered_susceptibility` = ∫dτ ⟨O(τ)O(0)⟩/V, with O = Σ ±S_i across the field.
/// A sampler whose spins are quantised across the field leaves it out.
///
/// It measures O = Σ Sˣ_i of the bonds, and the name assumes that these stand for a model whose odd
/// sites were turned. Without sublattices it is the `transverse_uniform_susceptibility`. For a
/// TermModel the signs that were turned decide; if they are neither uniform nor staggered, it is
/// the `transverse_peak_susceptibility`, the largest for any signs.
struct TransverseStaggeredSusceptibility {
  static constexpr std::string_view key = "transverse_staggered_susceptibility";
  static constexpr Needs needs{.pair_integral = true};

  static std::size_t prepare(const System& system) {
    if (system.shows(Feature::occupations)) system.require(Feature::pair_integral, key);
    return 4;
  }

  static void configuration(const Snapshot& snapshot, std::span<double> sums) {
    const double control = snapshot.controls.pair_integral;
    sums[0] = snapshot.pair_integral;
    sums[1] = control;
    sums[2] = control * snapshot.pair_integral;
    sums[3] = control * control;
  }

  static void report(const System& system, Report& report) { report_as(false, system, report); }
  void exact(auto& exact) const { exact_as(false, exact); }

 protected:
  static void report_as(bool also_uniform, const System& system, Report& report) {
    if (!system.shows(Feature::pair_integral)) return;
    for (const std::string& name : names(also_uniform, system)) {
      report.add(name, [](Averages mean) {
        // The regression line of the integral on the control, read off where the control is 0.
        const double variance = mean[3] - (mean[1] * mean[1]);
        const double slope = variance > 0 ? (mean[2] - (mean[0] * mean[1])) / variance : 0;
        return (mean[0] - (slope * mean[1])) / 4;
      });
    }
  }

  static void exact_as(bool also_uniform, auto& exact) {
    const double value = exact.solver().transverse_susceptibility();
    for (const std::string& name : names(also_uniform, exact.system())) exact.add(name, value);
  }

 private:
  static std::vector<std::string> names(bool also_uniform, const System& system) {
    const auto& terms = system.translation;
    const bool bipartite = system.graph.bipartite();
    std::vector<std::string> all;
    if (terms ? terms->staggered : bipartite) all.emplace_back(key);
    if (terms ? terms->uniform : also_uniform || !bipartite) {
      all.emplace_back("transverse_uniform_susceptibility");
    }
    if (all.empty()) all.emplace_back("transverse_peak_susceptibility");
    return all;
  }
};

/// `staggered_susceptibility` = ∫dτ ⟨O(τ)O(0)⟩/V, with O = Σ ±ν_i summed over the layers.
/// A lattice that is not bipartite has none.
class StaggeredSusceptibility {
 public:
  static constexpr std::string_view key = "staggered_susceptibility";

  static std::size_t prepare(const System& system) {
    return system.graph.bipartite() ? detail::MixedScalar::channels(system) : 0;
  }
  void cluster(const Cluster& cluster) { order_.add(cluster, cluster.staggered); }
  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    if (sums.empty()) return;
    detail::MixedScalar::set(snapshot, sums, order_.take(snapshot).second,
                             snapshot.marks.travel / 4);
  }
  static void report(const System& system, Report& report) {
    if (!system.graph.bipartite()) return;
    report.add("staggered_susceptibility", [system](Averages mean) {
      return detail::MixedScalar::value(system, mean, system.beta() * system.volume());
    });
  }

  void exact(auto& exact) const {
    if (!exact.system().graph.bipartite()) return;
    exact.add("staggered_susceptibility", exact.solver().staggered_susceptibility());
  }

 private:
  Moments order_;
};

}  // namespace meron
