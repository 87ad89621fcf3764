/// @file
/// The decisions that every sampler makes before it allocates anything.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "meron/description/cluster_action.hpp"
#include "meron/description/observer.hpp"
#include "meron/merons/sectors.hpp"
#include "meron/worldlines/time_axis.hpp"

namespace meron::detail {

inline TimeAxis time_axis(const System& system) {
  return TimeAxis(system.beta(), system.settings.time_steps, system.graph.trotter_layers());
}

/// Whether the field holds clusters that wind round time in one orientation.
inline bool holds_charges(const System& system, const ClusterAction& action) {
  return system.layers * system.beta() * action.largest_mu() >= 2;
}

inline void warn_of_freezing(System& system) {
  system.plan.warnings.push_back(concat(
      "method = ", name_of(system.settings.method), " can freeze in this field, since no ",
      "worm changes the filling, and then gives wrong values with small error bars; compare ",
      "several chains, and a small lattice with method = exact"));
}

/// How fast a method gets from a cold start to equilibrium.
enum class Mixing : std::uint8_t {
  by_method,  ///< As `loops` for Method::worm, and else slowly.
  loops,
  fast,  ///< Worms in a clean field need about ten sweeps at 64x64.
};

/// Long enough for the order to spread over the lattice, and for tuning.
inline std::uint64_t default_warmup(const System& system, Mixing mixing = Mixing::by_method) {
  const double extent = std::min(std::sqrt(system.volume()), 500.0);
  double sweeps = 1000;
  if (mixing == Mixing::loops || system.settings.method == Method::worm)
    sweeps = 300 + (2 * extent);
  if (mixing == Mixing::fast) sweeps = 80 + (extent / 2);
  // On small lattices a sweep is cheap, and a poor sample of the quantities that tuning needs.
  return static_cast<std::uint64_t>(std::max(sweeps, 2e4 / (system.volume() + 8)));
}

inline double chain_bytes(const System& system, double bonds) {
  return (80 * bonds) + (200 * system.volume());
}

/// Fills in the warm-up, and the plan's bytes for a chain of at most `bonds` bonds.
/// @throws InputError beyond Settings::max_memory.
inline void reserve(System& system, double bonds, Mixing mixing = Mixing::by_method) {
  const double bytes = chain_bytes(system, bonds);
  constexpr double addressable = 80.0 * 0x1p30;  // ids have 31 bits
  const double limit = std::min(system.settings.max_memory, addressable);
  if (!(bytes <= limit)) {
    refuse("size (", system.graph.sites(), " sites) at beta = ", system.beta(), " would need ",
           std::ceil(bytes / 1e6), " MB per chain, above the limit of ", std::floor(limit / 1e6),
           " MB; use a smaller size or beta", limit < addressable ? ", or raise max-memory" : "");
  }
  time_axis(system);
  if (!system.settings.warmup) system.settings.warmup = default_warmup(system, mixing);
  system.plan.bytes = bytes;
  system.plan.bonds = bonds;
}

/// Bonds that would share a tick are dropped, an error of the order of their share of the ticks.
inline void require_resolution(const System& system, double bonds) {
  if (const double crowding = bonds / system.volume(); crowding > 1e6) {
    refuse("beta times the bonds' weights gives ", std::ceil(crowding),
           " bonds per site, which is beyond the resolution of imaginary time; keep it below 1e6");
  }
}

/// Raises the default cap on merons to what the estimators need.
/// @throws InputError if the settings have another cap, and it is too low.
inline void provide_merons(System& system) {
  int& cap = system.settings.max_merons;
  const int needed = system.needs.merons;
  if (cap < needed && cap != Settings{}.max_merons) {
    refuse("max-merons = ", cap, " would miss terms of an estimator that needs ", needed,
           "; allow that many, or leave it out");
  }
  cap = std::max(cap, needed);
}

/// The paper's sectors for a model whose clusters weigh 1 or 0; sets the flags of `system` to
/// match.
inline SectorOptions meron_sector_options(System& system) {
  const Settings& settings = system.settings;
  const bool plain = settings.method == Method::reweight;
  if (!plain) provide_merons(system);
  system.counts_merons = !plain;
  system.reports_sign = plain || settings.max_merons == all_merons;
  const int cap = plain ? all_merons : settings.max_merons;
  // A tuned p would starve the sectors with many merons, which the average sign needs.
  if (system.reports_sign || settings.meron_weight) {
    return {.floor = settings.meron_weight.value_or(1), .max_merons = cap};
  }
  const double guess = 1 / std::sqrt(1 + (system.beta() * system.volume()));
  return {.floor = guess, .max_merons = cap, .target = 0.5};
}

/// The floor for clusters whose weight varies smoothly.
inline SectorOptions floor_options(const System& system) {
  // One layer's average sign refers to the ensemble without signs, in which all clusters weigh 1.
  if (system.layers == 1 && system.reports_sign) return {.floor = 1, .max_merons = all_merons};
  // The floor has a lower bound, since a worm on a light loop passes its tail 1/floor times.
  const double guess = 1 / (4 + (system.beta() * system.volume()));
  return {.floor = guess,
          .max_merons = all_merons,
          .target = 0.8,
          .smallest_floor = guess / 4,
          .largest_floor = 0.25,
          .rises_fast = true};  // the guess is far too low on most lattices
}

}  // namespace meron::detail
