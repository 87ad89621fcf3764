/// @file
/// From the bins of one or more chains to means, errors, autocorrelation times and warnings.
#pragma once

#include <span>

#include "meron/statistics/binning.hpp"
#include "meron/statistics/report.hpp"
#include "meron/statistics/result.hpp"
#include "meron/statistics/table_bins.hpp"
#include "meron/support/compiled.hpp"

namespace meron {
/// Pools independent chains of one system. Every observable is its formula at the means of all
/// sweeps, and its error comes from a jackknife over blocks of bins.
MERON_INLINE Result analyse(const Report& report, std::span<const Binning> chains);

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/statistics/analyse_inl.hpp"
#endif
