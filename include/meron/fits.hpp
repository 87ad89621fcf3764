/// @file
/// Finite-size fits: the power law, the stiffness and the transition temperature.
#pragma once

#include "meron/analysis/power_law.hpp"
#include "meron/analysis/stiffness.hpp"
#include "meron/analysis/transition.hpp"
