/// @file
/// A mean density in place of the chemical potential.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <string_view>

#include "meron/estimators/density.hpp"
#include "meron/statistics/result.hpp"
#include "meron/support/compiled.hpp"

namespace meron {
namespace detail {

/// A fixed density counts as met within this, and three errors.
inline constexpr double density_tolerance = 1e-3;

/// Whether a particle number of this variance is locked, so that it hardly tells μ.
inline bool is_plateau(double variance, double volume) {
  return variance < std::min(density_tolerance * volume, 0.25);
}

/// Gives `chemical_potential` its error, and warns where n(μ) is flat or steep.
struct DensityCheck {
  double target;
  double beta;
  double volume;
  int layers;

  void operator()(Result& result) const {
    const Estimate density = result["density"];
    const std::optional<double> slope = result["compressibility"].mean;
    Estimate& mu =
        std::ranges::find(result.observables, "chemical_potential", &Observable::name)->estimate;
    if (!density.mean || !density.error || !slope) return mu.error.reset();
    const double miss = std::abs(*density.mean - target);
    const double doubt = std::hypot(miss > 1e-11 ? miss : 0, *density.error);
    mu.error =
        doubt == 0 || *slope > 0 ? std::optional(doubt == 0 ? 0 : doubt / *slope) : std::nullopt;

    const double variance = *slope * volume / beta;
    if (miss > density_tolerance + (3 * *density.error)) {
      result.warnings.push_back(
          concat("the run has the density ", to_string(density), " and not ", target,
                 ", perhaps as n(mu) jumps there; use a longer warm-up, which lengthens the ",
                 "search, or scan mu"));
    } else if (is_plateau(variance, volume)) {
      result.warn(concat("density = ", target, " lies on a plateau of n(mu), where a whole range ",
                         "of chemical_potential gives nearly the same; scan mu for its edges"),
                  {{.name = "chemical_potential"}, {.name = "energy"}});
    }
    // Independent sites have at most the variance V n (layers - n).
    if (variance > (2 + (std::sqrt(volume) / 4)) * volume * target * (layers - target)) {
      result.warnings.push_back(concat("density = ", target,
                                       " lies at a jump of n(mu), so the values are those of a ",
                                       "mixture of two phases; scan mu to see each"));
    }
  }
};

}  // namespace detail

/// Adds -μN to the model, with the μ that gives this mean number of particles per site. It goes
/// where a Simulator, `exact` or `make_point` takes an extra estimator.
///
/// A search for μ comes before the warm-up, and all chains then run at that one μ. It is reported
/// as `chemical_potential`, whose error says how far it may be from the true one. `density` is what
/// the run measured, and `compressibility` is reported too. The end of the search replaces a
/// Simulator's `system()`, `report()`, `bins()` and `worldlines()`.
class FixedDensity final : public detail::ChargeMoments, public detail::Extension {
 public:
  static constexpr std::string_view key = "chemical_potential";

  explicit FixedDensity(double density) : density_(density) {}

  void report(const System& system, Report& report) const {
    if (!mu_) detail::refuse("a fixed density needs a model; give it to a Simulator or make_point");
    if (!report.contains("density")) Density::report(system, report);
    if (!report.contains("compressibility")) Compressibility::report(system, report);
    report.add_diagnostic("chemical_potential", [mu = *mu_](Averages) { return mu; });
    report.add_check(check(system));
  }

  /// Not for users: `exact` calls it first.
  void change_model(auto& exact) { mu_ = exact.fix_density(density_); }
  void exact(auto& exact) const {
    exact.add("density", exact.density());
    exact.add("compressibility", exact.solver().compressibility());
    exact.add("chemical_potential", mu_.value_or(NAN));
    exact.add_check(check(exact.system()));
  }

 private:
  [[nodiscard]] detail::DensityCheck check(const System& system) const {
    return {density_, system.beta(), system.volume(), system.layers};
  }
  [[nodiscard]] MERON_INLINE std::shared_ptr<const detail::Plan> take_over(
      const detail::Request& request) const override;

  double density_;
  std::optional<double> mu_;  // once the model has it
};

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/run/fixed_density_inl.hpp"
#endif
