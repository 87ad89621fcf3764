/// @file
/// The average sign, and the time spent in each meron sector.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "meron/estimators/estimator.hpp"

namespace meron {

/// `average_sign` = Z over the Z of absolute weights, if the method samples all of the latter.
struct AverageSign {
  static std::size_t prepare(const System& system) { return system.reports_sign ? 1 : 0; }
  static void configuration(const Snapshot& snapshot, std::span<double> sums) {
    if (!sums.empty()) sums[0] = snapshot.absolute_weight;
  }
  static void report(const System& system, Report& report) {
    if (!system.reports_sign) return;
    if (system.invariants.no_merons) report.expect_constant("average_sign");
    report.set_term_size("average_sign", 0);  // its terms may be as small as it is
    report.add("average_sign", [](Averages mean) { return mean.weight() / mean.sampled(0); });
  }

  void exact(auto& exact) const {
    if (const auto sign = exact.solver().average_sign()) exact.add("average_sign", *sign);
  }
};

/// `sector_time_0`, `_1`, `_2` and `_more`: the share of the sweeps with that many merons.
/// It also asks for a warning if the chain hardly entered a sector that the results depend on.
struct SectorTimes {
  static constexpr std::array<const char*, 4> sectors{"0", "1", "2", "more"};

  static std::size_t prepare(const System& system) {
    if (system.counts_merons) return sectors.size() + (system.shows(Feature::marks) ? 1 : 0);
    return system.needs_light_pairs ? 1 : 0;
  }
  static void configuration(const Snapshot& snapshot, std::span<double> sums) {
    if (sums.size() >= sectors.size()) {
      sums[std::min(static_cast<std::size_t>(snapshot.merons), sectors.size() - 1)] = 1;
      // The two merons of a meron worm give no terms if frozen bonds tie them to each other.
      if (sums.size() > sectors.size()) sums.back() = sums[2] * snapshot.factor;
    } else if (!sums.empty()) {
      sums[0] = snapshot.turned_light ? 1 : 0;
    }
  }
  static void report(const System& system, Report& report) {
    if (!system.invariants.no_merons) need_sectors(system, report);
    if (!system.counts_merons) return;
    const std::size_t open = system.settings.max_merons > 2 ? sectors.size() : sectors.size() - 1;
    for (std::size_t k = 0; k < open; ++k) {
      report.add_diagnostic(std::string("sector_time_") + sectors[k],
                            [k](Averages mean) { return mean.sampled(k); });
    }
  }

  /// These describe a Markov chain, not the model.
  void exact(auto& /*exact*/) const {}

 private:
  /// With fewer bonds per site a pair of light loops lives for a few sweeps. If it is rare, its
  /// terms are then far below the errors.
  static constexpr double bonds_for_long_stays = 12;

  static void need_sectors(const System& system, Report& report) {
    // Merons add nothing to the energy and the Green function, and light loops terms of second
    // order in the field. But where bonds break world lines, the chain needs merons to get from one
    // state to another.
    std::vector<std::string> spared;
    if (system.invariants.conserves_particles) spared = {"energy"};
    // A stay may last for thousands of sweeps, so only the entries tell whether there were enough.
    if (system.needs_light_pairs && system.plan.bonds >= bonds_for_long_stays * system.volume()) {
      report.need_sector("light-loop", 0, 100, spared);
    }
    if (!system.counts_merons) return;
    report.need_sector("zero-meron", 0);
    if (!spared.empty()) {
      spared.insert(spared.end(), {"green_function", "green_function_k", "momentum_distribution"});
    }
    report.need_sector("two-meron", system.shows(Feature::marks) ? sectors.size() : 2, 0, spared);
  }
};

}  // namespace meron
