/// @file
/// Many points with several chains each, over threads and ranks, with checkpoints.
#pragma once

#include <vector>

#include "meron/run/checkpoint.hpp"
#include "meron/run/point.hpp"
#include "meron/run/scan_options.hpp"
#include "meron/run/scan_result.hpp"
#include "meron/statistics/realizations.hpp"
#include "meron/support/compiled.hpp"

namespace meron {

/// Runs all chains of all points. The numbers of a point depend on its own parameters, its seed,
/// the chains and the sweeps; never on other points, threads, ranks or restarts.
///
/// With a communicator, all ranks call this with the same points, and rank 0 gets the results.
/// A failure in mid-run, such as a full disk or an exception on any rank, ends the scan early with
/// the results so far; see ScanResult::ending.
/// @throws InputError before any work, also for a checkpoint that is damaged, busy or another
/// run's.
MERON_INLINE ScanResult run_scan(const std::vector<ScanPoint>& points,
                                 const ScanOptions& options = {});

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/run/scan_inl.hpp"
#endif
