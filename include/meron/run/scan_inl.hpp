/// @file
/// Starts the coordinator of a scan on rank 0, and its workers on the others.
#pragma once

#include <vector>

#include "meron/run/coordinator.hpp"
#include "meron/run/scan.hpp"
#include "meron/run/workers.hpp"

namespace meron {

MERON_INLINE ScanResult run_scan(const std::vector<ScanPoint>& points, const ScanOptions& options) {
  if (options.communicator != nullptr && options.communicator->rank() != 0) {
    ScanResult own;
    own.failure = detail::Servant(points, *options.communicator).serve(options.should_stop);
    if (!own.failure.empty()) own.ending = ScanResult::Ending::failed;
    return own;
  }
  return detail::Coordinator(points, options).run();
}

}  // namespace meron
