// The short ways to write the values of a scan: ranges, and lists with commas.
#pragma once

#include <cstddef>

#include "arguments.hpp"

namespace driver {

inline constexpr std::size_t most_points = 100'000;

// Leaves each scanned option with one word per value. Throws meron::InputError.
void expand_scans(Arguments& arguments);

}  // namespace driver
