/// @file
/// What a simulation needs besides its lattice and its model.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string_view>

#include "meron/support/error.hpp"

namespace meron {

enum class Method : std::uint8_t {
  automatic,  ///< The fastest method that supports the model and the time axis.
  worm,    ///< Loops or clusters and, in a field, worms. Continuous time, unless there is no field.
  bridge,  ///< The paper's bridge configurations.
  reweight,       ///< Plain reweighting: with the loop weights, or with the sign.
  meron_sectors,  ///< The paper's meron-cluster algorithm.
  broken_bonds,   ///< The Heisenberg model with its field along x.
  clusters,       ///< Clusters of any shape with their weights, and no worm.
  meron_worm,     ///< A worm of two marks, for one layer of horizontal and frozen bonds.
};

namespace detail {

inline constexpr std::array<std::string_view, 8> method_spellings{
    "auto",          "worm",         "bridge",   "reweight",
    "meron-sectors", "broken-bonds", "clusters", "meron-worm"};

}  // namespace detail

constexpr std::string_view name_of(Method method) {
  return detail::method_spellings.at(static_cast<std::size_t>(method));
}

/// The driver's spelling of each Method, in the order of their declaration.
constexpr std::span<const std::string_view> method_names() { return detail::method_spellings; }

/// The value of Settings::max_merons that lifts the cap.
inline constexpr int all_merons = std::numeric_limits<int>::max();

/// Whose choices fill in what the settings leave open: the method, its sampler and the warm-up.
enum class Defaults : std::uint8_t {
  current,
  release_1_0,  ///< A checkpoint of an old release selects its defaults by itself.
  release_1_1,
};

struct Settings {
  double beta = 0;  ///< The inverse temperature. Required.
  std::uint64_t seed = 1;
  Method method = Method::automatic;
  int time_steps = 0;  ///< Trotter steps M, with ε = β/M; 0 is continuous time.
  /// Sweeps that equilibrate and tune. The default follows from the lattice and the method.
  std::optional<std::uint64_t> warmup{};
  int max_merons = 2;  ///< Method::meron_sectors refuses more merons than this.
  /// The weight p of a meron. By default it is tuned, or 1 with `all_merons`.
  std::optional<double> meron_weight{};
  std::uint64_t stream = 0;  ///< Tells apart independent chains of one seed.
  double max_memory = 8e9;   ///< Bytes per chain; a run that would need more is refused.
  Defaults defaults = Defaults::current;
};

namespace detail {

inline bool has_sector_options(const Settings& settings) {
  return settings.meron_weight || settings.max_merons != Settings{}.max_merons;
}

inline bool asks_for_sectors(const Settings& settings) {
  return settings.method == Method::meron_sectors || has_sector_options(settings);
}

inline void check(const Settings& settings) {
  require_positive("beta", settings.beta);
  require_positive("max-memory", settings.max_memory);
  if (settings.time_steps < 0) {
    refuse("time-steps = ", settings.time_steps,
           " is negative; give a positive number, or leave it out for continuous time");
  }
  if (settings.max_merons < 2) {
    refuse("max-merons = ", settings.max_merons,
           " would freeze the chain and miss terms of the estimators; allow at least 2");
  }
  if (const double p = settings.meron_weight.value_or(1); !(p > 0 && p <= 1)) {
    refuse("meron-weight = ", p, " is not allowed; give a number above 0 and at most 1");
  }
}

}  // namespace detail

namespace input {
using detail::check;
}  // namespace input
}  // namespace meron
