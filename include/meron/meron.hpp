/// @file
/// The whole library, but for the headers that need more than Eigen.
#pragma once

#include "meron/lattice/hypercubic.hpp"
#include "meron/simulator.hpp"
