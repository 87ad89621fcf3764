// The estimators behind --measure.
#pragma once

#include <cstddef>
#include <optional>
#include <variant>

#include "meron/estimators/correlations.hpp"
#include "meron/estimators/density.hpp"
#include "meron/estimators/local_density.hpp"
#include "meron/estimators/pair_correlation.hpp"
#include "meron/estimators/specific_heat.hpp"
#include "problems.hpp"

namespace driver {

// Calls `use` with a std::optional of each, so that one Simulator type serves every choice.
template <class Use>
auto with_extras(const Problem& problem, Use use) {
  const auto wanted = [&](Extra extra, auto estimator) {
    const bool standard =
        extra == Extra::compressibility && std::holds_alternative<meron::Spinless>(problem.model);
    const bool chosen = problem.extras.at(static_cast<std::size_t>(extra)) && !standard;
    return chosen ? std::optional(estimator) : std::nullopt;
  };
  const int intervals =
      problem.time_intervals.value_or(meron::PairTimeCorrelation::default_intervals);
  return use(wanted(Extra::compressibility, meron::Compressibility{}),
             wanted(Extra::specific_heat, meron::SpecificHeat{}),
             wanted(Extra::staggered_structure_factor, meron::StaggeredStructureFactor{}),
             wanted(Extra::local_density, meron::LocalDensity{}),
             wanted(Extra::density_correlation, meron::DensityCorrelation{}),
             wanted(Extra::spin_correlation, meron::SpinCorrelation{}),
             wanted(Extra::pair_correlation, meron::PairCorrelation{}),
             wanted(Extra::pair_time_correlation, meron::PairTimeCorrelation(intervals)));
}

}  // namespace driver
