/// @file
/// The whole library, but for the headers that need more than Eigen.
#pragma once

#include "meron/analysis/power_law.hpp"
#include "meron/analysis/transition.hpp"
#include "meron/bonds/find_weights.hpp"
#include "meron/bonds/matrices.hpp"
#include "meron/estimators/correlations.hpp"
#include "meron/estimators/local_density.hpp"
#include "meron/estimators/pair_correlation.hpp"
#include "meron/estimators/specific_heat.hpp"
#include "meron/exact/exact.hpp"
#include "meron/lattice/bilayer.hpp"
#include "meron/lattice/disorder.hpp"
#include "meron/lattice/honeycomb.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/lattice/link_list.hpp"
#include "meron/simulator.hpp"
#include "meron/version.hpp"
