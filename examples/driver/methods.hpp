// The two ways to a result. Each has a translation unit of its own, as they are slow to compile.
#pragma once

#include <cstdint>
#include <vector>

#include "meron/run/point.hpp"
#include "meron/run/scan_result.hpp"
#include "problems.hpp"

namespace driver {

// All throw meron::InputError.
double bytes_per_chain(const Problem& problem);
std::vector<meron::ScanPoint> monte_carlo_points(const std::vector<Problem>& problems);
meron::Parameters exact_parameters(const Problem& problem);
meron::Result exact_result(const Problem& problem, std::uint32_t realization);

}  // namespace driver
