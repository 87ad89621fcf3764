/// @file
/// The second Rényi entropy of a region.
#pragma once

#include "meron/lattice/region.hpp"
#include "meron/samplers/renyi_entropy.hpp"
