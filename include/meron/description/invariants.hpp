/// @file
/// What a model and its lattice fix at every temperature.
#pragma once

#include <array>

#include "meron/lattice/geometry.hpp"

namespace meron {

/// No number of sweeps can change these, so a result does not ask for more. Each is proved where it
/// is true, and false claims nothing.
struct Invariants {
  bool conserves_particles = false;
  bool no_merons = false;           ///< Every configuration of a layer is positive.
  bool no_bonds = false;            ///< The sites are isolated, and the sum over flips solves them.
  bool half_filled = false;         ///< Every site is, by the symmetry of particles and holes.
  bool layers_flip_freely = false;  ///< Each layer has that symmetry on its own.
  std::array<bool, max_axes> no_winding{};  ///< No particle can go round this axis.
};

}  // namespace meron
