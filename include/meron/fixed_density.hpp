/// @file
/// A simulation or an exact solution at a given mean density.
#pragma once

#include "meron/run/fixed_density.hpp"
