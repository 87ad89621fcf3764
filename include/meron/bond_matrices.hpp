/// @file
/// From a bond set to its Hamiltonian and transfer matrix, and from a Hamiltonian to a bond set.
#pragma once

#include "meron/bonds/find_weights.hpp"
#include "meron/bonds/matrices.hpp"
