/// @file
/// All that a simulation needs: lattices, models, bond sets, estimators and the Simulator.
///
/// The parts that use Eigen or POSIX take seconds to compile, so each has a header of its own:
/// bond_matrices.hpp, correlations.hpp, entanglement.hpp, exact.hpp, fits.hpp, fixed_density.hpp,
/// run.hpp and terms.hpp.
#pragma once

#include "meron/clusters/loop_tracer.hpp"
#include "meron/estimators/dimers.hpp"
#include "meron/estimators/local_density.hpp"
#include "meron/estimators/order.hpp"
#include "meron/estimators/specific_heat.hpp"
#include "meron/estimators/superfluid_density.hpp"
#include "meron/lattice/bilayer.hpp"
#include "meron/lattice/disorder.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/lattice/link_list.hpp"
#include "meron/lattice/planar.hpp"
#include "meron/lattice/site_file.hpp"
#include "meron/lattice/summary.hpp"
#include "meron/simulator.hpp"
#include "meron/statistics/comparison.hpp"
#include "meron/version.hpp"
