/// @file
/// The honeycomb lattice, under the path that earlier releases gave it.
#pragma once

#include "meron/lattice/planar.hpp"  // IWYU pragma: export
